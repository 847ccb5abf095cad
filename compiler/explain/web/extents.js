// Underlines the very expression that something came from, within its line of source.

/** A file's text as UTF-8, since places count bytes. */
const bytesOf = remembered((/** @type {number} */ file) =>
  new TextEncoder().encode(page.files[file].text),
);

/** A byte's line, from 1, and how many characters come before it there. */
function positionOf(/** @type {number} */ file, /** @type {number} */ byte) {
  const lines = new TextDecoder().decode(bytesOf(file).subarray(0, byte)).split("\n");
  return { line: lines.length, column: lines[lines.length - 1].length };
}

/** The text node that has a column of some code, and how far into that node the column is. */
function boundary(/** @type {Element} */ code, /** @type {number} */ column) {
  const walker = document.createTreeWalker(code, NodeFilter.SHOW_TEXT);
  let offset = column;
  for (let node = walker.nextNode(); node instanceof Text; node = walker.nextNode()) {
    if (offset <= node.length) return { node, offset };
    offset -= node.length;
  }
  return { node: code, offset: code.childNodes.length };
}

/** @param {number | undefined} place */
function markExtent(place) {
  // An older browser only lights whole lines.
  if (!CSS.highlights) return;
  const highlight = new Highlight();
  CSS.highlights.set("extent", highlight);
  const file = place === undefined ? undefined : fileOf(place);
  if (place === undefined || file === undefined) return;
  const [, start, end] = page.places[place];
  const [first, last] = [positionOf(file, start), positionOf(file, end)];
  for (const row of part("source").querySelectorAll(".row")) {
    const [rowFile, line] = String(subjects.get(row)?.line).split(",").map(Number);
    const code = row.lastElementChild;
    if (!code || rowFile !== file || line < first.line || line > last.line) continue;
    const from = boundary(
      code,
      line === first.line ? first.column : code.textContent.search(/\S|$/),
    );
    const to = boundary(code, line === last.line ? last.column : code.textContent.length);
    const range = new Range();
    range.setStart(from.node, from.offset);
    range.setEnd(to.node, to.offset);
    highlight.add(range);
  }
}

// The listings: source, IR and assembly.

const compact = new Intl.NumberFormat("en", { notation: "compact" });

/** A cell that is shaded by how hot its row is. @param {number} count @param {number} most */
function heatCell(count, most) {
  const cell = element("span", "count", count ? compact.format(count) : "");
  cell.style.setProperty("--heat", `${60 * Math.sqrt(count / most)}%`);
  return cell;
}

/** @param {string} line @param {number} number @param {Piece[]} pieces @param {boolean} isUsed */
function sourceRow(line, number, pieces, isUsed) {
  // A line may wrap after an opening bracket, and goes on under its own start.
  const withBreak = (/** @type {Piece} */ piece) =>
    /[([]$/.test(piece[1]) ? [painted(piece), element("wbr", "")] : [painted(piece)];
  const text = group("code", pieces.flatMap(withBreak), "span");
  const indent = text.textContent.match(/^\s*/)?.[0].replaceAll("\t", "    ").length ?? 0;
  text.style.setProperty("--indent", `${indent + 2}ch`);
  const row = element(
    "div",
    isUsed ? "row" : "row outside",
    element("span", "gutter", `${number}`),
    text,
  );
  if (page.hasRun) row.prepend(heatCell(executed.byLine.get(line) ?? 0, executed.mostForLine));
  return withBand(standsFor(row, { line }), line);
}

/** The function's own file, then each line that was inlined from another. */
function sourceListing(/** @type {Explained} */ explained) {
  const places = new Set(explained.stages.flatMap(({ rows }) => rows.map(([, place]) => place)));
  const used = new Set([explained.place, ...places].flatMap(linesOf));
  const home = fileOf(explained.place) ?? 0;
  const files = new Set([home, ...[...used].map((line) => Number.parseInt(line, 10))]);
  const remarks = Map.groupBy(page.remarks, ([line]) => String(line));
  const listing = element("div", "");
  for (const file of page.files.length ? files : []) {
    if (file !== home) listing.append(element("h3", "", `From ${page.files[file].name}`));
    for (const [index, pieces] of colouredLines(file).entries()) {
      const line = `${file},${index + 1}`;
      if (file !== home && !used.has(line)) continue;
      listing.append(sourceRow(line, index + 1, pieces, used.has(line)));
      const notes = used.has(line) ? (remarks.get(line) ?? []) : [];
      for (const [, note] of notes) listing.append(element("div", "remark", note));
    }
  }
  return listing;
}

const irPieces = remembered((/** @type {number} */ text) => piecesOf(page.texts[text], IR));

/** A line of IR, in which each value can be pointed at. */
function irCode(/** @type {number} */ text, /** @type {number} */ place) {
  const pieces = irPieces(text).map(([kind, piece]) => {
    if (kind !== "value") return painted([kind, piece]);
    const values = [Number(piece.match(/\d+$/))];
    return standsFor(element("span", kind, piece), { values, places: [place] });
  });
  return group("code", pieces, "span");
}

/** @param {Row} row */
function irRow([text, place, , change]) {
  const kind = { "": "", "+": "added", "-": "removed" }[change];
  return rowFor(kind, place, [element("span", "gutter", change), irCode(text, place)]);
}

/** How many lines a stage added and removed. @param {Stage} stage */
function changesOf({ rows }) {
  const count = (/** @type {string} */ change) => rows.filter((row) => row[3] === change).length;
  const [added, removed] = [count("+"), count("-")];
  return [
    element("span", "gain", added ? `+${added}` : ""),
    element("span", "loss", removed ? `−${removed}` : ""),
  ];
}

/** In a column that is longer than this, only the changes and their neighbours are unfolded. */
const MOST_ROWS_UNFOLDED = 60;
const NEIGHBOURS = 2;

/** @param {Row[]} rows */
function foldedRows(rows) {
  if (rows.length <= MOST_ROWS_UNFOLDED) return rows.map(irRow);
  const isShown = rows.map(() => false);
  for (const [index, [, , , change]] of rows.entries()) {
    if (change) isShown.fill(true, Math.max(0, index - NEIGHBOURS), index + NEIGHBOURS + 1);
  }
  if (!isShown.includes(true)) isShown.fill(true, 0, MOST_ROWS_UNFOLDED);
  const made = [];
  for (let index = 0; index < rows.length; ) {
    const next = isShown.indexOf(true, index);
    const hidden = rows.slice(index, next < 0 ? rows.length : next);
    made.push(hidden.length > 1 ? foldOf(hidden) : irRow(rows[index]));
    index += Math.max(1, hidden.length);
  }
  return made;
}

/** @param {Row[]} rows */
function foldOf(rows) {
  const fold = button(`${numeral(rows.length)} unchanged lines`, () =>
    fold.replaceWith(group("", rows.map(irRow))),
  );
  fold.className = "fold";
  return fold;
}

/** A column for each stage, which is costly to make, and so is kept. */
const everyPass = remembered((/** @type {Explained} */ { stages }) => {
  const columns = stages.map((stage) => {
    const heading = element("h3", "", page.passes[stage.pass].name, ...changesOf(stage));
    heading.title = page.passes[stage.pass].about;
    return element("div", "", heading, group("ir", foldedRows(stage.rows)));
  });
  return group("columns", columns);
});

/** @param {AssemblyLine[]} lines @param {Machine} machine */
function assemblyListing(lines, machine) {
  const { mostForOne } = totalsOf(lines);
  const rows = lines.map((assembly) => {
    const { text, place, instruction } = assembly;
    const cells = [
      machine.executed === null ? "" : heatCell(instruction?.count ?? 0, mostForOne),
      element("span", "gutter", String(instruction?.address ?? "")),
      group("code", piecesOf(text, assemblyLanguage(machine)).map(painted), "span"),
    ];
    if (!instruction) return element("div", "row heading", ...cells);
    cells.push(element("span", "words", instruction.encoded.join(" ")));
    return rowFor("", place, cells, { assembly, machine });
  });
  return group("assembly", rows);
}

/** @param {AssemblyLine[]} lines @param {Machine} machine */
function sizeOf(lines, machine) {
  const { instructions, addresses, executed } = totalsOf(lines);
  const size = counted(addresses, machine.addressesPerWord === 1 ? "word" : "byte");
  const runs = machine.executed === null ? "" : `; ${numeral(executed)} executed`;
  return `${counted(instructions, "instruction")} in ${size}${runs}.`;
}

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
    piece[1].endsWith("(") ? [painted(piece), element("wbr", "")] : [painted(piece)];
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
  const used = new Set([explained.place, ...placesOf(explained)].flatMap(linesOf));
  const home = fileOf(explained.place) ?? 0;
  const files = new Set([home, ...[...used].map((line) => Number.parseInt(line, 10))]);
  const remarks = Map.groupBy(page.remarks, ([line]) => String(line));
  const rows = [];
  for (const file of page.files.length ? files : []) {
    if (file !== home) rows.push(element("h3", "", `From ${page.files[file].name}`));
    for (const [index, pieces] of colouredLines(file).entries()) {
      const line = `${file},${index + 1}`;
      if (file !== home && !used.has(line)) continue;
      rows.push(sourceRow(line, index + 1, pieces, used.has(line)));
      const notes = used.has(line) ? (remarks.get(line) ?? []) : [];
      for (const [, note] of notes) rows.push(element("div", "remark", note));
    }
  }
  return listingOf("", rows);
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
  return listingOf("assembly", rows);
}

/** @param {AssemblyLine[]} lines @param {Machine} machine */
function sizeOf(lines, machine) {
  const { instructions, addresses, executed } = totalsOf(lines);
  const size = counted(addresses, machine.addressesPerWord === 1 ? "word" : "byte");
  const runs = machine.executed === null ? "" : `; ${numeral(executed)} executed`;
  return `${counted(instructions, "instruction")} in ${size}${runs}.`;
}

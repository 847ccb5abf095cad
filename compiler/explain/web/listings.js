// The three listings: source, IR and assembly.

const compact = new Intl.NumberFormat("en", { notation: "compact" });

/** A cell shaded by how hot its row is; nothing if the program was not run. @param {number} count @param {number} most */
function heatCell(count, most) {
  if (!page.hasRun) return "";
  const cell = element("span", count ? "count warm" : "count", count ? compact.format(count) : "");
  cell.style.setProperty("--heat", `${count ? 60 * Math.sqrt(count / most) : 0}%`);
  return cell;
}

/** The function's own file, then each line that was inlined from another. @param {Explained} explained */
function sourceListing(explained) {
  const places = new Set(explained.stages.flatMap((stage) => stage.rows.map((row) => row[1]))).add(explained.place);
  const used = new Set([...places].flatMap(linesOf));
  const home = page.places[explained.place].lines[0]?.[0] ?? 0;
  const most = Math.max(1, ...executed.byLine.values());
  const remarks = Map.groupBy(page.remarks, ([line]) => String(line));
  const files = [...page.files.keys()].sort((a, b) => Number(b === home) - Number(a === home));
  const rows = files.flatMap((file) => {
    const shown = fileLines[file].flatMap((text, index) => {
      const line = `${file},${index + 1}`;
      if (file !== home && !used.has(line)) return [];
      const cells = [heatCell(executed.byLine.get(line) ?? 0, most), element("span", "gutter", String(index + 1)), text];
      const notes = used.has(line) ? (remarks.get(line) ?? []) : [];
      return [
        standsFor(element("div", used.has(line) ? "row" : "row outside", ...cells), { line }),
        ...notes.map(([, note]) => element("div", "remark", note)),
      ];
    });
    return file === home || shown.length === 0 ? shown : [element("h3", "", `From ${page.files[file].name}`), ...shown];
  });
  return group("", rows);
}

/** Code in which each value can be pointed at. @param {string} text @param {number} place */
function code(text, place) {
  const pieces = text.split(/(%(?:[^\s.,()%]+\.)?\d+)/).map((piece, index) => {
    const values = [Number(piece.match(/\d*$/)?.[0])];
    return index % 2 ? standsFor(element("span", "value", piece), { values, places: [place] }) : piece;
  });
  return element("span", "code", ...pieces);
}

/** @param {Stage} stage */
function irListing(stage) {
  const rows = stage.rows.map(([text, place, , change]) => {
    const kind = { "": "", "+": "added", "-": "removed" }[change];
    const label = page.texts[text].startsWith(" ") ? "" : "label";
    const cells = [element("span", "gutter", change), code(page.texts[text], place)];
    return standsFor(element("div", `row ${kind} ${label}`, ...cells), { places: [place] });
  });
  return group("", rows);
}

/** @param {Explained} explained */
function everyPass(explained) {
  const column = (/** @type {Stage} */ stage) =>
    element("div", "", element("h3", "", page.passes[stage.pass].name), irListing(stage));
  return group("columns", explained.stages.map(column));
}

/** @param {Explained} explained */
function assemblyListing(explained) {
  const rows = explained.assembly.map((assembly) => {
    const { text, place, instruction } = assembly;
    if (!instruction) return element("div", "row label", heatCell(0, 1), ` ${text}`);
    const cells = [
      heatCell(instruction.count, executed.mostForOne),
      element("span", "gutter", String(instruction.address).padStart(4)),
      text,
      element("span", "words", instruction.encoded.join(" ")),
    ];
    return standsFor(element("div", "row", ...cells), { places: [place], assembly });
  });
  return group("", rows);
}

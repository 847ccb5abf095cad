// The strip at the foot of the page, which describes whatever is pointed at.

/** How many names a list shows. */
const MOST_NAMES = 12;

/** @param {...(Node | string)} children */
const paragraph = (...children) => element("p", "", ...children);

function usage() {
  const keys = [
    ["← →", "pass"],
    ["1–5", "view"],
    ["[ ]", "function"],
    ["Tab", "pane"],
    ["↑ ↓", "line"],
    ["V", "next value"],
    ["Esc", "let go"],
    ["T", "theme"],
    ["+ −", "text size"],
  ];
  return group("", [
    paragraph("Point at a line, a value or an instruction to find it in every pane. Click to hold it."),
    paragraph(...keys.flatMap(([key, action]) => [element("kbd", "", key), ` ${action}\u2003`])),
  ]);
}

/** @param {string} text @param {Instruction} instruction */
function encoding(text, { address, fields, meaning, count }) {
  const boxes = fields.map(([name, bits, sense]) =>
    element("span", "field", element("span", "", name), element("code", "", bits), element("b", "", sense)),
  );
  const runs = page.hasRun ? `, executed ${counted(count, "time")}` : "";
  const words = group("", [
    paragraph(element("b", "", text), ` at address ${address}${runs}`),
    paragraph(`${meaning[0].toUpperCase()}${meaning.slice(1)}.`),
  ]);
  return [group(`fields ${page.machine}`, boxes), words];
}

/** @param {Variable} variable @param {Allocation} allocation */
function fate(variable, allocation) {
  const rivals = rivalsOf(variable, allocation).map((rival) => `${rival.name} (${allocation.lanes[rival.lane ?? 0]})`);
  const more = rivals.length > MOST_NAMES ? ` and ${rivals.length - MOST_NAMES} more` : "";
  return group("", [
    paragraph(element("b", "", `${variable.name} lives in ${allocation.lanes[variable.lane ?? 0]}. `), variable.why),
    paragraph(`It interferes with ${rivals.slice(0, MOST_NAMES).join(", ") || "nothing"}${more}.`),
  ]);
}

/** @param {string[]} lines A line, then the calls that it was inlined through. @param {Explained} explained */
function provenance(lines, explained) {
  const names = lines.map((line) => line.split(",")).map(([file, number]) => `${page.files[Number(file)].name}:${number}`);
  const made = explained.assembly.filter((it) => it.instruction && linesOf(it.place).includes(lines[0])).length;
  const runs = page.hasRun ? `, and costs ${counted(executed.byLine.get(lines[0]) ?? 0, "instruction")} in the run` : "";
  return group("", [
    paragraph(element("b", "", names.join(", inlined at "))),
    paragraph(`This line became ${counted(made, "instruction")} in ${explained.name}${runs}.`),
  ]);
}

/** @param {Subject} subject @param {Variable | undefined} variable @param {Explained} explained */
function details(subject, variable, explained) {
  if (subject.assembly?.instruction) return encoding(subject.assembly.text, subject.assembly.instruction);
  if (variable && explained.allocation) return [fate(variable, explained.allocation)];
  if (subject.values) return [paragraph("This value needs no register: it is optimised away, or becomes a memory operand.")];
  const lines = subject.line ? [subject.line] : subject.places?.map(linesOf).find((chain) => chain.length);
  return [lines ? provenance(lines, explained) : usage()];
}

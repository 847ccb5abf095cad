// The foot of the page, which describes whatever is pointed at.

const USAGE = [
  ["← →", "pass"],
  ["1–9", "view"],
  ["[ ]", "function"],
  ["Tab", "pane"],
  ["↑ ↓", "line"],
  ["V", "value"],
  ["Esc", "let go"],
  ["S A", "side panes"],
  ["B", "bands"],
  ["T", "theme"],
  ["+ −", "text size"],
];

function usage() {
  const keys = (/** @type {string[][]} */ list) =>
    list.map(([key, action]) => element("span", "key", element("kbd", "", key), ` ${action}`));
  const own = [...viewKeys].map(([key, { about }]) => [key.toUpperCase(), about]);
  const advice =
    "Point at a line, a value or an instruction to find it in every pane. Click to hold it.";
  return group("", [paragraph(`${advice}\u2003`, ...keys(own)), paragraph(...keys(USAGE))]);
}

/** @param {string} text @param {Instruction} instruction @param {Machine} machine */
function encoding(text, { address, fields, meaning, count }, machine) {
  const boxes = fields.map(([name, bits, sense]) =>
    element(
      "span",
      "field",
      element("span", "", name),
      element("code", "", bits),
      element("b", "", sense),
    ),
  );
  const runs = machine.executed === null ? "" : `, executed ${counted(count, "time")}`;
  const words = group("", [
    paragraph(element("b", "", text), ` at address ${address}${runs}`),
    paragraph(`${meaning[0].toUpperCase()}${meaning.slice(1)}.`),
  ]);
  return [group(`fields ${machine.name}`, boxes), words];
}

/** @param {Variable} variable @param {Allocation} allocation */
function fate(variable, allocation) {
  const home = (/** @type {Variable} */ it) => allocation.lanes[it.lane ?? SCRATCH_LANE];
  const rivals = rivalsOf(variable, allocation).map((rival) => `${rival.name} (${home(rival)})`);
  return group("", [
    paragraph(
      element("b", "", `${variable.name} lives in ${home(variable)}. `),
      reasonFor(variable, allocation),
    ),
    paragraph(`It interferes with ${listed(rivals) || "nothing"}.`),
  ]);
}

/** @param {string[]} lines A line, then the calls that it was inlined through. */
function provenance(lines) {
  const { explained } = shown;
  const places = lines.map((line) => line.split(",").map(Number));
  const names = places.map(([file, number]) => `${page.files[file].name}:${number}`);
  const text = group(
    "code",
    colouredLines(places[0][0])[places[0][1] - 1]?.map(painted) ?? [],
    "span",
  );

  const isFromLine = (/** @type {AssemblyLine} */ it) =>
    it.instruction && linesOf(it.place).includes(lines[0]);
  const [own, ...others] = assembliesOf(explained).map(
    (assembly) => assembly.filter(isFromLine).length,
  );
  const cost = counted(executed.byLine.get(lines[0]) ?? 0, "instruction");
  const runs = page.hasRun ? `, and costs ${cost} in the run` : "";
  const abroad = others.flatMap((count, index) =>
    explained.elsewhere[index].length ? `${count} on ${page.machines[index + 1].name}` : [],
  );
  const comparison = abroad.length ? ` Elsewhere it became ${listed(abroad)}.` : "";
  return group("", [
    paragraph(element("b", "", names.join(", inlined at ")), " ", text),
    paragraph(
      `This line became ${counted(own, "instruction")} in ${explained.name}${runs}.${comparison}`,
    ),
  ]);
}

/** @param {Subject} subject @param {Variable | undefined} variable */
function details({ assembly, machine, values, line, places }, variable) {
  const { allocation } = shown.explained;
  if (assembly?.instruction && machine)
    return encoding(assembly.text, assembly.instruction, machine);
  if (variable && allocation) return [fate(variable, allocation)];
  if (values) {
    return [
      paragraph("This value needs no register: it is optimised away, or becomes a memory operand."),
    ];
  }
  const lines = line ? [line] : places?.map(linesOf).find((chain) => chain.length);
  return [lines ? provenance(lines) : usage()];
}

// The page's data, as `model.rs` writes it, and the questions that every view asks of it.

/**
 * @typedef {[file: number, line: number]} SourceLine
 * @typedef {[lines: SourceLine[], start: number, end: number]} Place
 * @typedef {[depth: number, words: number[], place: number]} Branch
 * @typedef {[text: number, place: number, block: number | null, change: "" | "+" | "-"]} Row
 * @typedef {[block: number, bounds: number[], loopDepth: number, isHeader: boolean]} GraphNode
 * @typedef {[path: string, kind: string, closesLoop: boolean]} GraphEdge
 * @typedef {[text: number, place: number, block: number]} Step
 * @typedef {[lane: number, start: number, end: number]} Bar
 * @typedef {[variable: number, lane: number, weight: number | null, reason: number]} Choice
 * @typedef {{name: string, values: number[], lane: number | null, ranges: Bar[]}} Variable
 * @typedef {{text: string, place: number, instruction: Instruction | null}} AssemblyLine
 * @typedef {[text: number, place: number, instruction: BriefInstruction | null]} BriefLine
 * @typedef {[address: number, count: number, encoded: number, meaning: number, fields: number[]]}
 *   BriefInstruction
 *
 * @typedef {object} Instruction
 * @property {number} address
 * @property {string[]} encoded
 * @property {string[][]} fields
 * @property {string} meaning
 * @property {number[]} values
 * @property {number} count
 *
 * @typedef {object} Stage
 * @property {number} pass
 * @property {boolean} isMachineIr
 * @property {Row[]} rows
 * @property {number | null} flow
 * @property {number | null} dominators
 *
 * @typedef {object} Allocation
 * @property {Step[]} steps
 * @property {string[]} lanes
 * @property {number} registers
 * @property {Variable[]} variables
 * @property {number[][]} moves
 * @property {Choice[][]} rounds
 *
 * @typedef {object} Explained
 * @property {string} name
 * @property {number} place
 * @property {Branch[]} tree
 * @property {Stage[]} stages
 * @property {string} frame
 * @property {Allocation | null} allocation
 * @property {AssemblyLine[]} assembly
 * @property {BriefLine[][]} elsewhere
 *
 * @typedef {object} Machine
 * @property {string} name
 * @property {number} addressesPerWord
 * @property {string[]} registers
 * @property {string | null} refusal
 * @property {string} level
 * @property {number} words
 * @property {number | null} executed
 * @property {string | null} whyNotCounted
 *
 * @typedef {object} Page
 * @property {Machine[]} machines
 * @property {{name: string, text: string, isLibrary: boolean}[]} files
 * @property {Place[]} places
 * @property {string[]} texts
 * @property {{hasCode: boolean, nodes: GraphNode[], edges: GraphEdge[]}[]} graphs
 * @property {{name: string, about: string}[]} passes
 * @property {number} firstStep
 * @property {Explained[]} functions
 * @property {[SourceLine, string][]} remarks
 * @property {boolean} hasRun
 */

/** @type {Page} */
const page = JSON.parse(document.getElementById("data")?.textContent ?? "");

/**
 * Makes a function work its answer out only once for each argument.
 * @template K, V @param {(key: K) => V} compute @returns {(key: K) => V}
 */
function remembered(compute) {
  const known = new Map();
  return (key) => {
    if (!known.has(key)) known.set(key, compute(key));
    return known.get(key);
  };
}

/** The line of a place, then those of the inlined calls around it, each as "file,line". */
const linesOf = remembered((/** @type {number} */ place) => page.places[place][0].map(String));

/** @param {number} place @returns {number | undefined} */
const fileOf = (place) => page.places[place][0][0]?.[0];

/** The same for all the copies of one expression. @param {number} place */
const expressionOf = (place) => `${fileOf(place)},${page.places[place].slice(1)}`;

/** Whether one place is part of another. */
function isWithin(/** @type {number} */ inner, /** @type {number} */ outer) {
  const [, start, end] = page.places[inner];
  const [, from, to] = page.places[outer];
  return fileOf(inner) === fileOf(outer) && from <= start && end <= to && start < end;
}

/** The places that a function has code from, at any stage. */
const placesOf = remembered(
  (/** @type {Explained} */ { stages }) =>
    new Set(stages.flatMap(({ rows }) => rows.map(([, place]) => place))),
);

/** A function's assembly on each machine, in the order of `page.machines`. */
const assembliesOf = remembered((/** @type {Explained} */ { assembly, elsewhere }) => [
  assembly,
  ...elsewhere.map((lines) => lines.map(inFull)),
]);

/** @param {BriefLine} line @returns {AssemblyLine} */
function inFull([text, place, brief]) {
  if (!brief) return { text: page.texts[text], place, instruction: null };
  const [address, count, encoded, meaning, fields] = brief;
  const instruction = {
    address,
    count,
    encoded: page.texts[encoded].split(" "),
    meaning: page.texts[meaning],
    fields: fields.map((field) => page.texts[field].split("\t")),
    values: [],
  };
  return { text: page.texts[text], place, instruction };
}

/** @param {AssemblyLine[]} assembly */
function totalsOf(assembly) {
  const totals = { instructions: 0, addresses: 0, executed: 0, mostForOne: 1 };
  for (const { encoded, count } of assembly.flatMap((line) => line.instruction ?? [])) {
    totals.instructions += 1;
    totals.addresses += encoded.length;
    totals.executed += count;
    totals.mostForOne = Math.max(totals.mostForOne, count);
  }
  return totals;
}

/** Instructions executed on the page's own machine, for each source line and each expression. */
const executed = { byLine: new Map(), byExpression: new Map(), mostForLine: 1 };
for (const { place, instruction } of page.functions.flatMap((explained) => explained.assembly)) {
  if (!instruction?.count) continue;
  const { byLine, byExpression } = executed;
  const expression = expressionOf(place);
  byExpression.set(expression, (byExpression.get(expression) ?? 0) + instruction.count);
  for (const line of new Set(linesOf(place))) {
    byLine.set(line, (byLine.get(line) ?? 0) + instruction.count);
    executed.mostForLine = Math.max(executed.mostForLine, byLine.get(line));
  }
}

// The page's data, as `model.rs` writes it, and the helpers that every other script uses.
// Text reaches the page only as text nodes, never as markup.

/**
 * @typedef {[file: number, line: number]} SourceLine
 * @typedef {[text: number, place: number, block: number | null, change: "" | "+" | "-"]} Row
 * @typedef {{pass: number, rows: Row[], flow: number | null, dominators: number | null}} Stage
 * @typedef {{bounds: number[], loopDepth: number, isHeader: boolean}} GraphNode
 * @typedef {{path: string, kind: string, closesLoop: boolean}} GraphEdge
 * @typedef {{hasCode: boolean, nodes: GraphNode[], edges: GraphEdge[]}} Graph
 * @typedef {{name: string, values: number[], lane: number | null, ranges: number[][], why: string}} Variable
 * @typedef {{steps: {text: string, place: number, block: number}[], lanes: string[], registers: number, variables: Variable[]}} Allocation
 * @typedef {{address: number, encoded: string[], fields: string[][], meaning: string, values: number[], count: number}} Instruction
 * @typedef {{text: string, place: number, instruction: Instruction | null}} AssemblyLine
 * @typedef {{name: string, place: number, stages: Stage[], frame: string, allocation: Allocation | null, assembly: AssemblyLine[]}} Explained
 *
 * @typedef {object} Page
 * @property {string} level
 * @property {string} machine
 * @property {string} unit
 * @property {{name: string, text: string}[]} files
 * @property {{lines: SourceLine[], expression: number[]}[]} places
 * @property {string[]} texts
 * @property {Graph[]} graphs
 * @property {{name: string, about: string}[]} passes
 * @property {Explained[]} functions
 * @property {[SourceLine, string][]} remarks
 * @property {boolean} hasRun
 *
 * @typedef {object} Subject What something on the page stands for.
 * @property {string} [line] A source line.
 * @property {number[]} [places] Where its code came from.
 * @property {number[]} [values] The SSA values that it is.
 * @property {AssemblyLine} [assembly]
 * @property {Variable} [variable]
 */

/** @param {string} id */
const part = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** @type {Page} */
const page = JSON.parse(part("data").textContent ?? "");
const fileLines = page.files.map((file) => file.text.replace(/\n$/, "").split("\n"));

/** @type {WeakMap<Element, Subject>} */
const subjects = new WeakMap();

/** @param {string} tag @param {string} className @param {...(Node | string)} children */
function element(tag, className, ...children) {
  const made = document.createElement(tag);
  made.className = className;
  made.append(...children);
  return made;
}

/** Like `element`, for more children than a call can take. @param {string} className @param {Node[]} children */
function group(className, children) {
  const made = element("div", className);
  for (const child of children) made.append(child);
  return made;
}

/** Makes an element something to point at. @template {Element} T @param {T} target @param {Subject} subject */
function standsFor(target, subject) {
  target.classList.add("subject");
  subjects.set(target, subject);
  return target;
}

/** The source line of a place, then those of the inlined calls around it. @param {number} place */
const linesOf = (place) => page.places[place].lines.map(String);

/** @param {number} count @param {string} noun */
const counted = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;

/** Instructions executed, for each source line and for each expression. */
const executed = { byLine: new Map(), byExpression: new Map(), mostForOne: 0 };
for (const { place, instruction } of page.functions.flatMap((explained) => explained.assembly)) {
  const count = instruction?.count ?? 0;
  const expression = String(page.places[place].expression);
  executed.byExpression.set(expression, (executed.byExpression.get(expression) ?? 0) + count);
  for (const line of new Set(linesOf(place))) executed.byLine.set(line, (executed.byLine.get(line) ?? 0) + count);
  executed.mostForOne = Math.max(executed.mostForOne, count);
}

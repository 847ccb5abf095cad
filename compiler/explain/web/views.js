// The views that the middle pane can show. Their order gives their keys and their numbers in an
// address, so a new one goes last.

/**
 * @typedef {object} View
 * @property {string} name
 * @property {"one" | "all" | "none"} stages How many of the strip's stages it shows.
 * @property {string} [about] If there is none, the pass's own summary is shown.
 * @property {{left: boolean, right: boolean}} sides Which side panes are open.
 * @property {(explained: Explained, stage: Stage) => Element} draw
 * @property {(pane: HTMLElement) => void} [arrange] What it does once it is on the page.
 */

/** @param {(allocation: Allocation) => Element} draw @returns {View["draw"]} */
const ofAllocation =
  (draw) =>
  ({ allocation, frame }) =>
    allocation ? draw(allocation) : notice(frame);

/** @type {View[]} */
const VIEWS = [
  {
    name: "IR",
    stages: "one",
    sides: { left: true, right: true },
    draw: (_, stage) => listingOf("ir", stage.rows.map(irRow)),
    arrange: (pane) => reveal(pane, pane.querySelector(".added, .removed")),
  },
  {
    name: "Control flow",
    stages: "one",
    about:
      "Loops are shaded, with a heavy header and a dashed way back. " +
      "A branch goes green if true and red if false.",
    sides: { left: true, right: false },
    draw: (_, stage) => graphPicture(stage.flow, stage),
    arrange: fitGraph,
  },
  {
    name: "Dominators",
    stages: "one",
    about: "Every path from the entry to a block goes through the blocks above it in this tree.",
    sides: { left: true, right: false },
    draw: (_, stage) => graphPicture(stage.dominators, stage),
    arrange: fitGraph,
  },
  {
    name: "Registers",
    stages: "none",
    about:
      "A bar runs from where a variable is written to where it is last read. " +
      "Bars side by side interfere.",
    sides: { left: true, right: false },
    draw: ofAllocation(registersPicture),
  },
  {
    name: "All passes",
    stages: "all",
    about: "The function after each pass and each step that changed it, from left to right.",
    sides: { left: false, right: false },
    draw: everyPass,
    arrange: findColumn,
  },
  {
    name: "Syntax tree",
    stages: "none",
    about: "What the parser made of the function, after macros and before types.",
    sides: { left: true, right: true },
    draw: treePicture,
  },
  {
    name: "Liveness",
    stages: "none",
    about:
      "The variables that are live as each instruction starts, coloured by location. " +
      "A dashed one is read from its location there for the last time.",
    sides: { left: true, right: false },
    draw: ofAllocation(livenessPicture),
  },
  {
    name: "Interference",
    stages: "none",
    about:
      "A solid edge joins two variables that are live at once, and so cannot share a location. " +
      "A dashed one joins two that would save a move if they did.",
    sides: { left: true, right: false },
    draw: ofAllocation(colouringPicture),
    arrange: findChoice,
  },
  {
    name: "Machines",
    stages: "none",
    about:
      "A function's counts take in the calls that were inlined into it, which can differ " +
      "between machines, and leave out those that were not.",
    sides: { left: true, right: false },
    draw: machinesPicture,
  },
];

const IR_VIEW = 0;
const TREE_VIEW = VIEWS.findIndex(({ draw }) => draw === treePicture);

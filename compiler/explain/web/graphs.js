// Control-flow graphs and dominator trees, whose layout the compiler has worked out.

/** The size of a character in a box, and the room at its left, which `sketch.rs` assumes too. */
const CHARACTER_WIDTH = 8;
const LINE_HEIGHT = 17;
const BOX_PADDING = 8;
/** Loops that are nested deeper than this get no darker. */
const DEEPEST_SHADE = 4;
/** A graph shrinks to fit its pane, but not beyond this, and then it scrolls. */
const SMALLEST_SCALE = 0.7;
/** The size of the page's text at which a graph has its natural size. */
const USUAL_TEXT_SIZE = 14;

/** The instructions executed for the expressions in some rows. @param {Row[]} rows */
function executedFor(rows) {
  let sum = 0;
  for (const expression of new Set(rows.map(([, place]) => expressionOf(place)))) {
    sum += executed.byExpression.get(expression) ?? 0;
  }
  return sum;
}

/** One line of a box, cut short if it has to be. */
function boxLine(
  /** @type {Piece[]} */ pieces,
  /** @type {number} */ index,
  /** @type {number} */ width,
) {
  const line = shape("text", { x: BOX_PADDING, y: LINE_HEIGHT * (index + 1) });
  let room = (width - 2 * BOX_PADDING) / CHARACTER_WIDTH;
  for (const [kind, piece] of pieces) {
    const text = line.hasChildNodes() ? piece : piece.trimStart();
    if (!text || room < 0) continue;
    const fitting = text.length > room ? `${text.slice(0, Math.max(0, room - 1))}…` : text;
    line.append(shape("tspan", { class: kind }, fitting));
    room -= text.length;
  }
  return line;
}

/** For a box with no room for code: the block's name, and its first line of source. */
function summaryOf(/** @type {number} */ block, /** @type {Row[]} */ rows) {
  const line = rows.map(([, place]) => bandLineOf(place, shown.explained)).find((it) => it);
  const where = line ? `line ${line[1]}` : "";
  return /** @type {Piece[][]} */ ([[["label", `b${block}`]], [["comment", where]]]);
}

/** @param {GraphNode} node @param {Row[]} rows @param {boolean} hasCode @param {number} most */
function blockBox([block, [x, y, width, height], loopDepth, isHeader], rows, hasCode, most) {
  const lines = hasCode ? rows.map(([text]) => irPieces(text)) : summaryOf(block, rows);
  const count = executedFor(rows);
  const tip = rows.map(([text]) => page.texts[text]);
  if (page.hasRun) tip.push(`about ${counted(count, "instruction")} executed`);
  const style = `--depth: ${Math.min(loopDepth, DEEPEST_SHADE) * 8}%`;
  const box = shape(
    "g",
    { class: "block", style, transform: `translate(${x} ${y})` },
    shape("title", {}, tip.join("\n")),
    shape("rect", { width, height, rx: 5, class: isHeader ? "outline header" : "outline" }),
    shape("rect", {
      x: 3,
      y: height - 5,
      width: ((width - 6) * count) / most,
      height: 3,
      class: "heat",
    }),
    ...lines.map((pieces, index) => boxLine(pieces, index, width)),
  );
  for (const [index, [, place]] of hasCode ? rows.entries() : []) {
    const stripe = {
      x: 2,
      y: LINE_HEIGHT * index + 4,
      width: 3,
      height: LINE_HEIGHT,
      class: "stripe",
    };
    box.append(withBand(shape("rect", stripe), String(bandLineOf(place, shown.explained))));
  }
  return standsFor(box, { places: rows.map(([, place]) => place) });
}

/** @param {number | null} index @param {Stage} stage */
function graphPicture(index, stage) {
  if (index === null) {
    const isGone = stage.rows.every(([, , , change]) => change === "-");
    return notice(isGone ? "This pass removed the function." : "This graph is too big to draw.");
  }
  const { hasCode, nodes, edges } = page.graphs[index];
  const rowsOf = Map.groupBy(stage.rows, ([, , block]) => block);
  const most = Math.max(1, ...nodes.map(([block]) => executedFor(rowsOf.get(block) ?? [])));
  const boxes = nodes.map((node) => blockBox(node, rowsOf.get(node[0]) ?? [], hasCode, most));
  const arrows = edges.map(([path, kind, closesLoop]) =>
    shape("path", {
      d: path,
      class: closesLoop ? `${kind} back` : kind,
      [closesLoop ? "marker-start" : "marker-end"]: "url(#arrow)",
    }),
  );
  const kind = hasCode ? "graph" : "graph overview";
  return shape("svg", { class: kind, role: "img", "aria-label": "graph" }, ...arrows, ...boxes);
}

/** Sizes a graph, which can be measured only once it is on the page, and finds its entry. */
function fitGraph(/** @type {HTMLElement} */ pane) {
  const graph = pane.querySelector("svg");
  if (!graph) return;
  const box = graph.getBBox();
  const [width, height] = [box.width + 2 * BOX_PADDING, box.height + 2 * BOX_PADDING];
  graph.setAttribute("viewBox", `${box.x - BOX_PADDING} ${box.y - BOX_PADDING} ${width} ${height}`);
  const natural = width / USUAL_TEXT_SIZE;
  // Code is for reading, but a graph without it is for seeing whole.
  const toFitDown = `${(0.96 * pane.clientHeight * width) / height}px`;
  const toFit = graph.matches(".overview") ? `min(98%, ${toFitDown})` : "98%";
  graph.style.width = `clamp(${natural * SMALLEST_SCALE}rem, ${toFit}, ${natural}rem)`;
  const entry = graph.querySelector(".block")?.getBoundingClientRect();
  const frame = pane.getBoundingClientRect();
  if (entry) pane.scrollLeft += entry.left + entry.width / 2 - frame.left - frame.width / 2;
}

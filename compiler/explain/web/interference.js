// The interference graph, coloured as far as the allocator has got.
//
// The nodes stand round a circle, in the order in which their variables come to life. So no edge
// passes behind a node, and short-lived neighbours are close together.

/**
 * @typedef {object} Turn One choice.
 * @property {number} round
 * @property {Variable} variable
 * @property {number} lane
 * @property {number | null} weight
 * @property {string} reason
 *
 * @typedef {object} Moment How things stand after some of the choices.
 * @property {Variable[]} variables Those that choose in this round.
 * @property {Map<Variable, number>} lanes What they have chosen so far.
 * @property {Turn | undefined} latest There is none before the first choice, or in the result.
 *
 * @typedef {object} Ring
 * @property {Variable[]} nodes
 * @property {Map<Variable, number>} angles In radians, clockwise from the right.
 * @property {number} radius
 * @property {number} size The radius of a node.
 */

/** Beyond this many nodes, only the latest to choose is drawn, with its neighbours. */
const MOST_NODES = 80;
/** Beyond this many, an edge between two centres would touch the nodes in between. */
const MOST_UNCROWDED_NODES = 10;
/** Beyond this many, names point outwards to fit. */
const MOST_LEVEL_NAMES = 16;
/** Beyond this many, nodes are too small to name their locations. */
const MOST_LABELLED_NODES = 30;
/** Beyond this many, edges are drawn more faintly. */
const MOST_FIRM_EDGES = 100;

const LABELLED_NODE_RADIUS = 17;
const PLAIN_NODE_RADIUS = 7;
const LEAST_RADIUS = 130;
const LEAST_CROWDED_RADIUS = 190;
/** The room between two nodes, and between a node and its name. */
const GAP = 6;
/** How far a bowed edge is pulled, as a share of the way to the centre. */
const BOW = 0.4;

/** The variables to draw, in their order round the circle. */
function nodesOf(
  /** @type {Moment} */ { variables, latest },
  /** @type {Allocation} */ allocation,
) {
  let nodes = variables;
  if (variables.length > MOST_NODES) {
    const centre = latest?.variable ?? variables[0];
    const inRound = new Set(variables);
    const rivals = rivalsOf(centre, allocation).filter((it) => inRound.has(it));
    nodes = [centre, ...rivals].slice(0, MOST_NODES);
  }
  const birth = (/** @type {Variable} */ it) => ownBars(it)[0]?.[1] ?? 0;
  return nodes.toSorted((a, b) => birth(a) - birth(b));
}

/** Where the nodes stand. @param {Variable[]} nodes @returns {Ring} */
function ringOf(nodes) {
  const size = nodes.length <= MOST_LABELLED_NODES ? LABELLED_NODE_RADIUS : PLAIN_NODE_RADIUS;
  const least = nodes.length > MOST_UNCROWDED_NODES ? LEAST_CROWDED_RADIUS : LEAST_RADIUS;
  const circumference = nodes.length * (2 * size + GAP);
  // The first is at the top.
  const angle = (/** @type {number} */ index) => 2 * Math.PI * (index / nodes.length - 1 / 4);
  return {
    nodes,
    angles: new Map(nodes.map((variable, index) => [variable, angle(index)])),
    radius: Math.max(least, circumference / (2 * Math.PI)),
    size,
  };
}

/** @param {number} angle @param {number} distance */
const pointAtAngle = (angle, distance) => [distance * Math.cos(angle), distance * Math.sin(angle)];

/** SVG path data, between the nodes at two angles. @param {number[]} angles @param {Ring} ring */
function edgePath(angles, { nodes, radius, size }) {
  // In a crowd, an edge joins the nodes' inner sides, and in a big one it bows inwards too.
  const distance = nodes.length > MOST_UNCROWDED_NODES ? radius - size : radius;
  const bow = nodes.length > MOST_LEVEL_NAMES ? BOW : 0;
  const [from, to] = angles.map((angle) => pointAtAngle(angle, distance));
  const bend = [0, 1].map((axis) => ((1 - bow) * (from[axis] + to[axis])) / 2);
  return `M${from}Q${bend} ${to}`;
}

/** @param {Ring} ring @param {Variable | undefined} chooser @param {Allocation} allocation */
function ringEdges(ring, chooser, allocation) {
  const edges = shape("g", { class: chooser ? "edges focused" : "edges" });
  const join = (/** @type {Variable[]} */ ends, /** @type {string} */ kind) => {
    const angles = ends.flatMap((end) => ring.angles.get(end) ?? []);
    if (angles.length < ends.length) return;
    const className = chooser && ends.includes(chooser) ? `${kind} latest` : kind;
    edges.append(shape("path", { d: edgePath(angles, ring), class: className }));
  };
  for (const [index, variable] of ring.nodes.entries()) {
    const later = { ...allocation, variables: ring.nodes.slice(index) };
    for (const rival of rivalsOf(variable, later)) join([variable, rival], "interferes");
  }
  for (const pair of allocation.moves) {
    const ends = pair.map((index) => allocation.variables[index]);
    join(ends, "move");
  }
  edges.classList.toggle("dense", edges.childElementCount > MOST_FIRM_EDGES);
  return edges;
}

/** It stands outside the circle. @param {string} name @param {number} angle @param {Ring} ring */
function nodeName(name, angle, { nodes, size }) {
  const [across, down] = pointAtAngle(angle, 1);
  const isLevel = nodes.length <= MOST_LEVEL_NAMES;
  const isAboveOrBelow = isLevel && Math.abs(across) < 1 / 5;
  const anchor = isAboveOrBelow ? "middle" : across < 0 ? "end" : "start";
  const degrees = isLevel ? 0 : (angle * 180) / Math.PI + (across < 0 ? 180 : 0);
  const reach = size + GAP + (isLevel ? GAP * Math.abs(down) : 0);
  const transform = `translate(${pointAtAngle(angle, reach)}) rotate(${degrees})`;
  return shape("text", { class: "name", "text-anchor": anchor, transform }, name);
}

/** @param {Ring} ring @param {Moment} moment @param {Allocation} allocation */
function ringNodes(ring, { lanes, latest }, allocation) {
  return [...ring.angles].map(([variable, angle]) => {
    const lane = lanes.get(variable);
    const isLabelled = lane !== undefined && ring.size === LABELLED_NODE_RADIUS;
    const label = isLabelled ? allocation.lanes[lane].replace("cell ", "c") : "";
    const node = shape(
      "g",
      { class: "node", transform: `translate(${pointAtAngle(angle, ring.radius)})` },
      shape("circle", { r: ring.size }),
      shape("text", { class: "location" }, label),
      nodeName(variable.name, angle, ring),
    );
    node.classList.toggle("latest", variable === latest?.variable);
    return asVariable(lane === undefined ? node : inLane(node, lane, allocation), variable);
  });
}

/** @param {Moment} moment @param {Allocation} allocation */
function interferenceGraph(moment, allocation) {
  const ring = ringOf(nodesOf(moment, allocation));
  const rim = ring.radius + ring.size + 2 * GAP;
  const across = rim + Math.max(...ring.nodes.map(({ name }) => name.length)) * CHARACTER_WIDTH;
  const down = ring.nodes.length <= MOST_LEVEL_NAMES ? rim + LINE_HEIGHT : across;
  const viewBox = `${-across} ${-down} ${2 * across} ${2 * down}`;
  // It shrinks to fit its pane, but never grows.
  const style = `max-width: ${(2 * across) / USUAL_TEXT_SIZE}rem`;
  return shape(
    "svg",
    { class: "interference", viewBox, style, role: "img", "aria-label": "interference graph" },
    ringEdges(ring, moment.latest?.variable, allocation),
    ...ringNodes(ring, moment, allocation),
  );
}

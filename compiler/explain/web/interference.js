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
 */

/** Beyond this many nodes, only the latest to choose is drawn, with its neighbours. */
const MOST_NODES = 80;
/** Beyond this many, names point outwards to fit; and beyond this many, nodes have no label. */
const MOST_LEVEL_NAMES = 12;
const MOST_LABELLED_NODES = 30;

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

/** A node's name, just outside the circle. `angle` is in radians, clockwise from the right. */
function nodeName(
  /** @type {string} */ name,
  /** @type {number} */ angle,
  /** @type {number} */ distance,
  /** @type {boolean} */ isLevel,
) {
  const [across, down] = [Math.cos(angle), Math.sin(angle)];
  const isUpright = isLevel && Math.abs(across) < 0.2;
  const turn = isLevel ? 0 : (angle * 180) / Math.PI + (across < 0 ? 180 : 0);
  const anchor = isUpright ? "middle" : across < 0 ? "end" : "start";
  const reach = distance + (isLevel ? 6 * Math.abs(down) : 0);
  const transform = `translate(${across * reach} ${down * reach}) rotate(${turn})`;
  return shape("text", { class: "name", "text-anchor": anchor, transform }, name);
}

/** @param {Moment} moment @param {Allocation} allocation */
function interferenceGraph(moment, allocation) {
  const nodes = nodesOf(moment, allocation);
  const isLevel = nodes.length <= MOST_LEVEL_NAMES;
  const size = nodes.length <= MOST_LABELLED_NODES ? 17 : 7;
  const radius = Math.max(isLevel ? 130 : 170, (nodes.length * (2 * size + 5)) / (2 * Math.PI));
  const angles = new Map(
    nodes.map((it, index) => [it, 2 * Math.PI * (index / nodes.length - 1 / 4)]),
  );
  const at = (/** @type {Variable} */ it, distance = radius) =>
    [Math.cos, Math.sin].map((axis) => (distance * axis(angles.get(it) ?? 0)).toFixed(1)).join(" ");
  const chooser = moment.latest?.variable;

  const edges = shape("g", { class: chooser ? "edges focused" : "edges" });
  edges.classList.toggle("crowded", !isLevel);
  const join = (
    /** @type {Variable} */ a,
    /** @type {Variable} */ b,
    /** @type {string} */ kind,
  ) => {
    if (!angles.has(a) || !angles.has(b)) return;
    // In a crowd, edges end on the inner side of their nodes, so as to miss the nodes next door.
    const [from, to] = [a, b].map((it) => at(it, isLevel ? radius : radius - size));
    const isLatest = chooser === a || chooser === b;
    edges.append(shape("path", { d: `M${from}L${to}`, class: isLatest ? `${kind} latest` : kind }));
  };
  const circles = [];
  for (const [index, variable] of nodes.entries()) {
    for (const rival of rivalsOf(variable, { ...allocation, variables: nodes.slice(index) })) {
      join(variable, rival, "interferes");
    }
    const lane = moment.lanes.get(variable);
    const location = lane === undefined ? "" : allocation.lanes[lane].replace("cell ", "c");
    const node = shape(
      "g",
      {
        class: variable === chooser ? "node latest" : "node",
        transform: `translate(${at(variable)})`,
      },
      shape("circle", { r: size }),
      shape("text", { class: "location" }, nodes.length <= MOST_LABELLED_NODES ? location : ""),
      nodeName(variable.name, angles.get(variable) ?? 0, size + 6, isLevel),
    );
    circles.push(asVariable(lane === undefined ? node : inLane(node, lane, allocation), variable));
  }
  for (const [a, b] of allocation.moves)
    join(allocation.variables[a], allocation.variables[b], "move");

  const longest = Math.max(...nodes.map(({ name }) => name.length)) * CHARACTER_WIDTH;
  const across = radius + size + longest + 12;
  const down = isLevel ? radius + size + 2 * LINE_HEIGHT : across;
  const viewBox = `${-across} ${-down} ${2 * across} ${2 * down}`;
  const style = `max-width: ${(2.3 * across) / USUAL_TEXT_SIZE}rem`;
  return shape("svg", { class: "interference", viewBox, style, role: "img" }, edges, ...circles);
}

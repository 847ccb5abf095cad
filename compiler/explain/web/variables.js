// What the three views of register allocation share: interference, and the colours of locations.

const SCRATCH_LANE = 0;
const SCRATCH_HUE = 305;
const REGISTER_HUES = [250, 150, 55, 5, 200, 115, 30, 175, 275, 340, 225, 135, 75, 320];

/** The stretches over which a variable needs a location of its own. @param {Variable} variable */
const ownBars = (variable) => variable.ranges.filter(([lane]) => lane !== SCRATCH_LANE);

/** The variables that are live at the same time as this one, and so cannot share its location. */
function rivalsOf(/** @type {Variable} */ variable, /** @type {Allocation} */ { variables }) {
  const own = ownBars(variable);
  const meets = (/** @type {Bar} */ [lane, start, end]) =>
    lane !== SCRATCH_LANE && own.some(([, from, to]) => start < to && from < end);
  return variables.filter((other) => other !== variable && other.ranges.some(meets));
}

/** Why a variable is where it is. @param {Variable} variable @param {Allocation} allocation */
function reasonFor(variable, { variables, rounds, lanes }) {
  if (variable.lane === null) {
    return `It is used while it is still in ${lanes[SCRATCH_LANE]}, so it needs no location.`;
  }
  const choice = rounds.at(-1)?.findLast(([index]) => variables[index] === variable);
  return choice ? `That is because ${page.texts[choice[3]]}.` : "";
}

/**
 * Gives an element the colour of a lane. Cells, of which there may be many, are all grey.
 * @template {HTMLElement | SVGElement} T
 * @param {T} target @param {number} lane @param {Allocation} allocation
 */
function inLane(target, lane, allocation) {
  target.classList.add("located");
  if (lane > allocation.registers) {
    target.classList.add("memory");
  } else {
    const hue =
      lane === SCRATCH_LANE ? SCRATCH_HUE : REGISTER_HUES[(lane - 1) % REGISTER_HUES.length];
    target.style.setProperty("--hue", String(hue));
  }
  return target;
}

/** @template {Element} T @param {T} target @param {Variable} variable */
const asVariable = (target, variable) => standsFor(target, { values: variable.values, variable });

/** An instruction's row, with its block's name if it is the first there. */
function stepRow(/** @type {Step[]} */ steps, /** @type {number} */ index) {
  const [text, place, block] = steps[index];
  const isFirst = steps[index - 1]?.[2] !== block;
  const code = Object.assign(irCode(text, place), { title: page.texts[text] });
  return rowFor(isFirst ? "first" : "", place, [
    element("span", "gutter", isFirst ? `b${block}` : ""),
    code,
  ]);
}

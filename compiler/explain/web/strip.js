// The strip along the top: a row for the passes over IR, and one for the steps of the back end.

/** Whether the passes that changed nothing are named, or only counted. */
let isUnfolded = false;

/** @param {number} index @param {boolean} isChosen @param {(index: number) => void} go */
function stageButton(index, isChosen, go) {
  const { name, about } = page.passes[shown.explained.stages[index].pass];
  const made = button(name, () => go(index), isChosen);
  return Object.assign(made, { title: about, tabIndex: isChosen ? 0 : -1 });
}

/** Stands for a run of passes that changed nothing. */
function idleButton(/** @type {string[]} */ names, /** @type {() => void} */ redraw) {
  const made = button(isUnfolded ? names.join(" · ") : `+${names.length}`, () => {
    isUnfolded = !isUnfolded;
    redraw();
  });
  return Object.assign(made, {
    className: "idle",
    tabIndex: -1,
    title: `Changed nothing: ${names.join(", ")}`,
  });
}

/** The stage before the first, which is the syntax tree. */
const PARSE = -1;

/**
 * @param {number | null} chosen A stage, or `null` if the view shows no single one.
 * @param {(index: number) => void} go
 */
function drawStrip(chosen, go) {
  const stageOf = new Map(shown.explained.stages.map(({ pass }, index) => [pass, index]));
  const parse = button("parse", () => go(PARSE), chosen === PARSE);
  Object.assign(parse, {
    title: "The syntax tree.",
    tabIndex: chosen === PARSE || chosen === null ? 0 : -1,
  });

  const passes = [parse];
  /** @type {string[]} */
  const idle = [];
  const endRun = () =>
    idle.length && passes.push(idleButton(idle.splice(0), () => drawStrip(chosen, go)));
  const steps = [];
  for (const [pass, { name, about }] of page.passes.entries()) {
    const index = stageOf.get(pass);
    const own = index === undefined ? null : stageButton(index, index === chosen, go);
    if (pass >= page.firstStep) {
      // The back end has few steps and never repeats one, so all of them are named.
      steps.push(
        own ?? Object.assign(element("span", "idle", name), { title: `Changed nothing. ${about}` }),
      );
    } else if (own) {
      endRun();
      passes.push(own);
    } else {
      idle.push(name);
    }
  }
  endRun();
  replaceButtons(part("passes"), passes);
  replaceButtons(part("steps"), steps);
  reveal(part("passes"), part("passes").querySelector("[aria-pressed=true]"));
}

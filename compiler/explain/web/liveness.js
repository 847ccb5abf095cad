// The variables that are live as each instruction starts, and as each block ends.

/** @typedef {{variable: Variable, lane: number, isKilled: boolean}} Live */

/** A set is cut short at this many names, or at fewer if the function would pass the total. */
const MOST_LIVE_NAMES = 24;
const MOST_LIVE_NAMES_IN_ALL = 20_000;

/** What is live at each position, from the variables' ranges. @param {Allocation} allocation */
function liveSets({ steps, variables }) {
  /** @type {Live[][]} */
  const sets = Array.from({ length: 2 * steps.length }, () => []);
  for (const variable of variables) {
    for (const [lane, start, end] of variable.ranges) {
      for (let position = start; position < end; position++) {
        // A range that ends between an instruction's reading and its writing is not needed again.
        const isKilled = position % 2 === 0 && position + 1 === end;
        sets[position].push({ variable, lane, isKilled });
      }
    }
  }
  for (const set of sets) set.sort((a, b) => a.lane - b.lane);
  return sets;
}

/** @param {Allocation} allocation */
function livenessPicture(allocation) {
  const { steps, lanes } = allocation;
  const most = Math.min(MOST_LIVE_NAMES, Math.ceil(MOST_LIVE_NAMES_IN_ALL / steps.length));
  const chip = (/** @type {Live} */ { variable, lane, isKilled }) => {
    const made = element("span", isKilled ? "chip killed" : "chip", variable.name);
    made.title = isKilled
      ? `in ${lanes[lane]}, and read here for the last time`
      : `in ${lanes[lane]}`;
    return asVariable(inLane(made, lane, allocation), variable);
  };
  const cells = (/** @type {Live[]} */ set) => {
    const elsewhere = set.filter(({ lane }) => lane !== SCRATCH_LANE);
    const more = elsewhere.length > most ? `and ${elsewhere.length - most} more` : "";
    return [
      element("span", "set scratch", ...set.filter(({ lane }) => lane === SCRATCH_LANE).map(chip)),
      element("span", "pressure", String(elsewhere.length)),
      element("span", "set", ...elsewhere.slice(0, most).map(chip), more),
    ];
  };
  const titles = [
    element("span", "gutter"),
    element("h3", "code", "instruction"),
    element("h3", "set scratch", `live in ${lanes[SCRATCH_LANE]}`),
    element("h3", "set", "live elsewhere"),
  ];
  const rows = [];
  const sets = liveSets(allocation);
  for (const [index, [, , block]] of steps.entries()) {
    const row = stepRow(steps, index);
    row.append(...cells(sets[2 * index]));
    rows.push(row);
    // A terminator writes nothing, so what is live where it would is live out of the block.
    const out = sets[2 * index + 1];
    if (steps[index + 1]?.[2] !== block && out.length) {
      const label = element("span", "code comment", `live out of b${block}`);
      rows.push(element("div", "row out", element("span", "gutter"), label, ...cells(out)));
    }
  }
  return group("liveness", [group("titles", titles), listingOf("", rows)]);
}

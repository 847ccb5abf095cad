// Plays the allocator's choices on the interference graph, one at a time, each with its reason.
// Allocators differ, so nothing here assumes why the choices come in the order that they do.

const MILLISECONDS_FOR_A_TURN = 1400;

/** @param {Allocation} allocation @returns {Turn[]} */
function turnsOf({ rounds, variables }) {
  return rounds.flatMap((choices, round) =>
    choices.map(([index, lane, weight, reason]) => ({
      round,
      variable: variables[index],
      lane,
      weight,
      reason: page.texts[reason],
    })),
  );
}

/** `made` counts choices, and one more than there are stands for the result. @returns {Moment} */
function momentAfter(/** @type {number} */ made, /** @type {Turn[]} */ turns) {
  const { round } = turns[Math.max(0, Math.min(made, turns.length) - 1)];
  const inRound = (/** @type {Turn} */ turn) => turn.round === round;
  return {
    variables: [...new Set(turns.filter(inRound).map(({ variable }) => variable))],
    lanes: new Map(
      turns
        .slice(0, made)
        .filter(inRound)
        .map(({ variable, lane }) => [variable, lane]),
    ),
    latest: turns[made - 1],
  };
}

/** What the latest choice was up against. */
function neighboursRemark(
  /** @type {Turn} */ latest,
  /** @type {Moment} */ moment,
  /** @type {Allocation} */ allocation,
) {
  const rivals = rivalsOf(latest.variable, { ...allocation, variables: moment.variables });
  if (!rivals.length) return "It has no neighbours.";
  const taken = new Set(rivals.flatMap((rival) => moment.lanes.get(rival) ?? []));
  const names = [...taken].sort((a, b) => a - b).map((lane) => allocation.lanes[lane]);
  const have = names.length ? `which so far hold ${listed(names)}` : "yet to choose";
  return `It has ${counted(rivals.length, "neighbour")}, ${have}.`;
}

/** @param {number} made @param {Moment} moment @param {Allocation} allocation */
function commentary(made, moment, allocation) {
  const { latest, variables, lanes } = moment;
  const { rounds, registers } = allocation;
  const notes = [];
  let headline = `${counted(variables.length, "variable")} to colour.`;
  if (latest) {
    const { variable, lane, reason } = latest;
    headline = `${variable.name} takes ${allocation.lanes[lane]}, because ${reason}.`;
    notes.push(neighboursRemark(latest, moment, allocation));
    if (latest.round < rounds.length - 1) {
      notes.push("A later round starts again, and the edges are those of the last.");
    }
  } else if (made > 0) {
    const used = [...new Set(lanes.values())];
    const cells = used.filter((lane) => lane > registers).length;
    const locations = `${counted(used.length - cells, "register")} and ${counted(cells, "cell")}`;
    headline = `The result: ${counted(variables.length, "variable")} in ${locations}.`;
    notes.push("Press Play to see each choice, or click one in the list.");
  }
  if (variables.length > MOST_NODES) {
    notes.push("The graph is too big to draw whole, so this is one variable and its neighbours.");
  }
  return [paragraph(element("b", "", headline)), paragraph(notes.join(" "))];
}

/** @param {Turn} turn @param {number} number @param {Allocation} allocation */
function choiceRow({ variable, lane, weight, reason }, number, allocation) {
  const cells = [
    element("span", "gutter", String(number)),
    element("span", "value", variable.name),
    inLane(element("span", "chip", allocation.lanes[lane]), lane, allocation),
    element("span", "weight", `weight ${weight === null ? "∞" : Number(weight.toPrecision(3))}`),
    element("span", "reason", reason),
  ];
  return asVariable(element("div", "choice", ...cells), variable);
}

/** @param {Allocation} allocation */
function colouringPicture(allocation) {
  const turns = turnsOf(allocation);
  if (!turns.length) return notice("No variable needs a location, so there is nothing to colour.");
  const result = turns.length + 1;
  const [drawing, words] = [element("div", "drawing"), element("div", "commentary")];
  const list = pane("Choices");
  const slider = Object.assign(document.createElement("input"), { type: "range", max: result });
  slider.ariaLabel = "Choices made";
  let timer = 0;

  const rows = turns.map((turn, index) => {
    if (allocation.rounds.length > 1 && turn.round !== turns[index - 1]?.round) {
      list.append(element("h3", "", `Round ${turn.round + 1}`));
    }
    const row = list.appendChild(choiceRow(turn, index + 1, allocation));
    row.addEventListener("click", () => jump(index + 1));
    return row;
  });
  const show = (/** @type {number} */ wanted) => {
    const made = Math.max(0, Math.min(wanted, result));
    const moment = momentAfter(made, turns);
    slider.valueAsNumber = made;
    drawing.replaceChildren(interferenceGraph(moment, allocation));
    words.replaceChildren(...commentary(made, moment, allocation));
    for (const [index, row] of rows.entries()) {
      row.classList.toggle("latest", index + 1 === made);
      row.classList.toggle("future", index >= made);
    }
    reveal(list, rows[made - 1]);
    choose(made === result ? "" : String(made));
  };
  const pause = () => {
    clearInterval(timer);
    timer = 0;
    player.textContent = "Play";
  };
  const jump = (/** @type {number} */ made) => {
    pause();
    show(made);
  };
  const advance = () => {
    if (slider.isConnected) show((slider.valueAsNumber + 1) % (result + 1));
    if (!slider.isConnected || slider.valueAsNumber === result) pause();
  };
  const playOrPause = () => {
    if (timer) return pause();
    timer = setInterval(advance, MILLISECONDS_FOR_A_TURN);
    player.textContent = "Pause";
    advance();
  };
  const back = () => jump(slider.valueAsNumber - 1);
  const next = () => jump((slider.valueAsNumber + 1) % (result + 1));
  const player = button("Play", playOrPause);
  slider.addEventListener("input", () => jump(slider.valueAsNumber));
  viewKeys.set("p", { about: "play", action: playOrPause });
  viewKeys.set(",", { about: "back", action: back });
  viewKeys.set(".", { about: "next", action: next });

  show(/^\d+$/.test(shown.option) ? Number(shown.option) : result);
  const controls = element(
    "div",
    "controls",
    player,
    button("Back", back),
    button("Next", next),
    slider,
  );
  return element("div", "colouring", element("div", "", controls, words, drawing), list);
}

/** Scrolls to the choice that a link has opened the page at. */
function findChoice(/** @type {HTMLElement} */ middle) {
  const list = middle.querySelector(".pane");
  if (list) reveal(list, list.querySelector(".latest"));
}

// The pictures: graphs, whose layout the compiler has worked out, and live ranges.

/** The height of a line in a graph's box, which `sketch.rs` assumes too. */
const LINE_HEIGHT = 18;

/** @param {string} tag @param {Record<string, string | number>} attributes @param {...(Node | string)} children */
function shape(tag, attributes, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, String(value));
  made.append(...children);
  return made;
}

/** The instructions executed for the expressions in some rows. @param {Row[]} rows */
function executedFor(rows) {
  const expressions = new Set(rows.map((row) => String(page.places[row[1]].expression)));
  return [...expressions].reduce((sum, expression) => sum + (executed.byExpression.get(expression) ?? 0), 0);
}

/** @param {number | null} index @param {Stage} stage */
function graphPicture(index, stage) {
  if (index === null) {
    const isGone = stage.rows.every((row) => row[3] === "-");
    return element("p", "notice", isGone ? "This pass removed the function." : "This graph is too big to draw.");
  }
  const { hasCode, nodes, edges } = page.graphs[index];
  const rowsOf = Map.groupBy(stage.rows, (row) => row[2]);
  const counts = nodes.map((_, block) => executedFor(rowsOf.get(block) ?? []));
  const most = Math.max(1, ...counts);
  const boxes = nodes.map(({ bounds: [x, y, width, height], loopDepth, isHeader }, block) => {
    const rows = rowsOf.get(block) ?? [];
    const texts = hasCode ? rows.map((row) => page.texts[row[0]].trim()) : [`b${block}`];
    const style = `--depth: ${Math.min(loopDepth, 4) * 13}%`;
    const heat = (width * counts[block]) / most;
    const box = shape(
      "g",
      { class: "block", style, transform: `translate(${x} ${y})` },
      shape("title", {}, page.hasRun ? `about ${counted(counts[block], "instruction")} executed` : `b${block}`),
      shape("rect", { width, height, rx: 5, class: isHeader ? "header" : "" }),
      shape("rect", { width: heat, height: 5, y: height - 5, class: "heat" }),
      ...texts.map((text, line) =>
        shape("text", { x: 8, y: LINE_HEIGHT * (line + 1), "font-weight": line ? "normal" : "bold" }, text),
      ),
    );
    return standsFor(box, { places: rows.map((row) => row[1]) });
  });
  const arrows = edges.map(({ path, kind, closesLoop }) =>
    shape("path", {
      d: path,
      class: closesLoop ? `${kind} back` : kind,
      [closesLoop ? "marker-start" : "marker-end"]: "url(#arrow)",
    }),
  );
  return shape("svg", { class: "graph", role: "img", "aria-label": "graph" }, ...arrows, ...boxes);
}

/** Sizes a graph, which can be measured only once it is on the page. @param {HTMLElement} pane */
function fitGraph(pane) {
  const graph = pane.querySelector("svg");
  if (!graph) return;
  const { x, y, width, height } = graph.getBBox();
  graph.setAttribute("viewBox", `${x - 8} ${y - 8} ${width + 16} ${height + 16}`);
  graph.style.width = `clamp(${width / 19}rem, 96%, ${(width + 16) / 15}rem)`;
}

/** How many colours `page.css` has for registers. */
const REGISTER_COLOURS = 4;

/** A lane for each location, beside the instructions; then why each variable in memory is there. @param {Allocation} allocation */
function allocationPicture({ steps, lanes, registers, variables }) {
  const rows = steps.map(({ text, place, block }, index) => {
    const isFirst = steps[index - 1]?.block !== block;
    const cells = [element("span", "gutter", (isFirst ? `b${block}` : "").padStart(4)), code(text, place)];
    return standsFor(element("div", isFirst ? "row first" : "row", ...cells), { places: [place] });
  });
  const kind = (/** @type {number} */ lane) => (lane === 0 ? "scratch" : lane <= registers ? `register${(lane - 1) % REGISTER_COLOURS}` : "");
  const columns = lanes.map((name, lane) => element("div", `lane ${kind(lane)}`, element("h3", "", name)));
  for (const variable of variables) {
    for (const [lane, start, end] of variable.ranges) {
      const bar = element("div", "range", variable.name);
      bar.style.top = `calc(1.8rem + ${start / 2} * var(--step))`;
      bar.style.height = `calc(${(end - start) / 2} * var(--step))`;
      columns[lane].append(standsFor(bar, { values: variable.values, variable }));
    }
  }
  const spills = variables.flatMap((variable) => {
    const place = lanes[variable.lane ?? 0];
    const row = element("div", "spill", element("b", "", `${variable.name} is in ${place}. `), variable.why);
    return place.startsWith("cell") ? [standsFor(row, { values: variable.values, variable })] : [];
  });
  const picture = group("allocation", [group("", [element("h3", "", "instruction"), ...rows]), ...columns]);
  return group("", [picture, element("h3", "", spills.length ? "In memory" : "No variable is in memory."), ...spills]);
}

/** The variables that are live at the same time as this one, and so cannot share its location. @param {Variable} variable @param {Allocation} allocation */
function rivalsOf(variable, allocation) {
  const inOwnLane = (/** @type {Variable} */ it) => it.ranges.filter(([lane]) => lane === it.lane);
  const meets = (/** @type {number[]} */ [, start, end]) => inOwnLane(variable).some(([, from, to]) => start < to && from < end);
  return allocation.variables.filter((other) => other !== variable && inOwnLane(other).some(meets));
}

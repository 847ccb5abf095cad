// A lane for each location beside the instructions, and then why each variable in memory is there.

/** @param {Allocation} allocation */
function registersPicture(allocation) {
  const { steps, lanes, registers, variables } = allocation;
  const columns = lanes.map((name, lane) =>
    inLane(element("div", "lane", element("h3", "", name)), lane, allocation),
  );
  columns[SCRATCH_LANE].classList.add("scratch");
  const spills = [];
  for (const variable of variables) {
    for (const [lane, start, end] of variable.ranges) {
      const bar = element("div", "range", element("span", "", variable.name));
      bar.title = variable.name;
      // A step has two positions: where it reads, and where it writes.
      bar.style.setProperty("--start", String(start / 2));
      bar.style.setProperty("--length", String((end - start) / 2));
      columns[lane].append(asVariable(bar, variable));
    }
    if (variable.lane !== null && variable.lane > registers) {
      const where = element("b", "", `${variable.name} is in ${lanes[variable.lane]}. `);
      spills.push(
        asVariable(element("div", "spill", where, reasonFor(variable, allocation)), variable),
      );
    }
  }
  const rows = steps.map((_, index) => stepRow(steps, index));
  const instructions = group("steps", [element("h3", "", "instruction"), listingOf("", rows)]);
  const inUse = columns.filter((column) => column.querySelector(".range"));
  const heading = element("h3", "", spills.length ? "In memory" : "No variable is in memory.");
  return group("", [group("allocation", [instructions, ...inUse]), heading, ...spills]);
}

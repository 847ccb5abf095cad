// One function on two machines, side by side, under a table of all five machines' counts.

/** The two that were last compared, as indices into `page.machines`. */
const compared = [
  0,
  Math.max(
    1,
    page.machines.findIndex((it, index) => index > 0 && !it.refusal),
  ),
];

/** A machine's counts, in the order of the table's columns. Those that it lacks are `null`. */
function countsOf(/** @type {Machine} */ machine, /** @type {AssemblyLine[]} */ assembly) {
  const totals = totalsOf(assembly);
  const sizes = [totals.instructions, Math.ceil(totals.addresses / machine.addressesPerWord)];
  const [instructions, words] = assembly.length ? sizes : [null, null];
  if (!page.hasRun) return [instructions, words, machine.words];
  const executed = assembly.length && machine.executed !== null ? totals.executed : null;
  return [instructions, words, executed, machine.words, machine.executed];
}

/** @param {Explained} explained */
function countsTable(explained) {
  const own = ["instructions", "words", ...(page.hasRun ? ["executed"] : [])];
  const whole = own.slice(1);
  const spanning = (/** @type {string} */ title, /** @type {number} */ colSpan) =>
    Object.assign(element("th", "", title), { colSpan });
  const table = element(
    "table",
    "counts",
    element(
      "tr",
      "",
      spanning("", 1),
      spanning(explained.name, own.length),
      spanning("the whole program", whole.length),
    ),
    element("tr", "", ...["", ...own, ...whole].map((title) => element("th", "", title))),
  );
  const all = page.machines.map((machine, index) =>
    machine.refusal ? [] : countsOf(machine, assembliesOf(explained)[index]),
  );
  for (const [index, { name, level, refusal }] of page.machines.entries()) {
    const cells = all[index].map((count, column) => {
      const most = Math.max(1, ...all.map((counts) => counts[column] ?? 0));
      const cell = element("td", "", count === null ? "–" : numeral(count));
      cell.style.setProperty("--share", `${(100 * (count ?? 0)) / most}%`);
      return cell;
    });
    if (refusal) {
      const reason = element("td", "refusal", refusal);
      cells.push(Object.assign(reason, { colSpan: own.length + whole.length, title: refusal }));
    }
    // Code that does not fit is compiled again for size, on some machines and not on others.
    const title = refusal || level === page.machines[0].level ? name : `${name} ${level}`;
    table.append(element("tr", "", element("th", "", title), ...cells));
  }
  return table;
}

/** Says which machines have no counts of the run, and why. */
function countsRemarks() {
  if (!page.hasRun)
    return [paragraph("Make the page with --run to count the instructions executed.")];
  const uncounted = page.machines.filter((it) => !it.refusal && it.executed === null);
  const byReason = Map.groupBy(uncounted, (it) => it.whyNotCounted ?? "the run was not repeated");
  return [...byReason].map(([reason, machines]) =>
    paragraph(`No run is counted for ${listed(machines.map(({ name }) => name))}: ${reason}.`),
  );
}

/** @param {number} side @param {Explained} explained */
function machineColumn(side, explained) {
  const [picker, size] = [element("nav", "buttons"), element("span", "size")];
  const listing = pane(side ? "The second machine" : "The first machine");
  const show = (/** @type {number} */ index) => {
    compared[side] = index;
    choose(compared.map((it) => page.machines[it].name).join(","));
    const [machine, assembly] = [page.machines[index], assembliesOf(explained)[index]];
    const buttons = page.machines.map(({ name }, at) => button(name, () => show(at), at === index));
    replaceButtons(picker, buttons);
    size.textContent = assembly.length ? sizeOf(assembly, machine) : "";
    const excuse =
      machine.refusal ?? `On ${machine.name}, ${explained.name} has no code of its own.`;
    listing.replaceChildren(assembly.length ? assemblyListing(assembly, machine) : notice(excuse));
  };
  viewKeys.set(side ? "." : ",", {
    about: side ? "right machine" : "left machine",
    action: () => show((compared[side] + 1) % page.machines.length),
  });
  show(compared[side]);
  return element("div", "machine", element("div", "picker", picker, size), listing);
}

/** @param {Explained} explained */
function machinesPicture(explained) {
  for (const [side, name] of shown.option.split(",").slice(0, compared.length).entries()) {
    const index = page.machines.findIndex((it) => it.name === name);
    if (index >= 0) compared[side] = index;
  }
  const summary = element("div", "summary", countsTable(explained), ...countsRemarks());
  return element(
    "div",
    "machines",
    summary,
    machineColumn(0, explained),
    machineColumn(1, explained),
  );
}

// Pointing at one thing lights up everything that it came from or became.

/** The element that a click or the keyboard holds. @type {Element | null} */
let held = null;

/** The SSA values that a subject is or mentions, and all that share a variable with them. */
function valuesOf(/** @type {Subject} */ subject) {
  const values = new Set(subject.values ?? subject.assembly?.instruction?.values);
  for (const variable of shown.explained.allocation?.variables ?? []) {
    if (variable.values.some((value) => values.has(value))) {
      for (const value of variable.values) values.add(value);
    }
  }
  return values;
}

/** Gives the test of whether something is to light up. @param {Subject} subject */
function relativesOf(subject) {
  const values = valuesOf(subject);
  const hasValue = (/** @type {number[] | undefined} */ others) =>
    others?.some((value) => values.has(value)) ?? false;
  const mentions = () => shown.explained.assembly.filter((it) => hasValue(it.instruction?.values));
  const places = subject.places ?? mentions().map((it) => it.place);
  const ownLines = new Set(
    subject.line ? [subject.line] : places.map((place) => linesOf(place)[0]),
  );
  const linesAndCalls = new Set([...ownLines, ...places.flatMap(linesOf)]);
  const { extent } = subject;

  return (/** @type {Subject} */ other) => {
    if (other.line) return linesAndCalls.has(other.line);
    if (other.values) return hasValue(other.values);
    if (subject.values) return hasValue(other.assembly?.instruction?.values);
    if (extent !== undefined)
      return other.places?.some((place) => isWithin(place, extent)) ?? false;
    return (
      other.places?.some((place) => linesOf(place).some((line) => ownLines.has(line))) ?? false
    );
  };
}

/** @param {Element | null} target */
function pointAt(target) {
  const subject = (target && subjects.get(target)) ?? {};
  const { allocation } = shown.explained;
  const isMeant = (/** @type {Variable} */ it) =>
    subject.values?.some((value) => it.values.includes(value));
  const variable = subject.variable ?? allocation?.variables.find(isMeant);
  const rivals = new Set(variable && allocation ? rivalsOf(variable, allocation) : []);
  const isRelated = relativesOf(subject);
  for (const other of document.querySelectorAll(".subject")) {
    const about = subjects.get(other) ?? {};
    other.classList.toggle("lit", isRelated(about));
    other.classList.toggle("pointed", other === target);
    other.classList.toggle("rival", about.variable !== undefined && rivals.has(about.variable));
  }
  markExtent(subject.places?.length === 1 ? subject.places[0] : undefined);
  part("details").replaceChildren(...details(subject, variable));
}

/** @param {Element | null} target */
function hold(target) {
  held = target;
  pointAt(target);
  for (const pane of document.querySelectorAll(".pane:not(:has(.pane))")) {
    reveal(pane, pane.contains(target) ? target : pane.querySelector(".lit"));
  }
}

/** Holds the next or the previous thing of a kind, in the pane that has the focus. */
function holdNext(/** @type {string} */ selector, /** @type {number} */ step) {
  const pane =
    document.activeElement?.closest(".pane") ?? part(part("left").hidden ? "middle" : "source");
  const all = [...pane.querySelectorAll(".subject")];
  const from = held ? all.indexOf(held) : -1;
  const ahead = step > 0 || from < 0 ? all.slice(from + 1) : all.slice(0, from).reverse();
  hold(ahead.find((it) => it.matches(selector) && it.getClientRects().length) ?? held);
}

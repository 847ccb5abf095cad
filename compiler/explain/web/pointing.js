// Pointing at one thing lights up everything that it came from or became.

/** The element that a click or the keyboard holds. @type {Element | null} */
let held = null;

/** @param {Element | null} target @param {Explained} explained */
function pointAt(target, explained) {
  const subject = (target && subjects.get(target)) ?? {};
  const { allocation } = explained;
  const variable =
    subject.variable ?? allocation?.variables.find((it) => subject.values?.some((value) => it.values.includes(value)));
  const rivals = new Set(variable && allocation ? rivalsOf(variable, allocation) : []);
  const values = new Set(variable?.values ?? subject.values ?? subject.assembly?.instruction?.values);
  // Coalescing joins several values into one variable, which goes by the name of one of them.
  for (const it of allocation?.variables ?? []) {
    if (it.values.some((value) => values.has(value))) for (const value of it.values) values.add(value);
  }
  const hasValue = (/** @type {number[] | undefined} */ others) => others?.some((value) => values.has(value)) ?? false;
  const places = subject.places ?? explained.assembly.filter((it) => hasValue(it.instruction?.values)).map((it) => it.place);
  const ownLines = new Set(subject.line ? [subject.line] : places.map((place) => linesOf(place)[0]));
  const linesAndCalls = new Set([...ownLines, ...places.flatMap(linesOf)]);

  const isRelated = (/** @type {Subject} */ other) => {
    if (other.line) return linesAndCalls.has(other.line);
    if (other.values) return hasValue(other.values);
    if (subject.values) return hasValue(other.assembly?.instruction?.values);
    return other.places?.some((place) => linesOf(place).some((line) => ownLines.has(line))) ?? false;
  };
  for (const other of document.querySelectorAll(".subject")) {
    const about = subjects.get(other) ?? {};
    other.classList.toggle("lit", isRelated(about));
    other.classList.toggle("pointed", other === target);
    other.classList.toggle("rival", about.variable !== undefined && rivals.has(about.variable));
  }
  part("details").replaceChildren(...details(subject, variable, explained));
}

/** Scrolls a pane to the middle of an element, unless that is in sight. @param {Element} pane @param {Element | null | undefined} target */
function reveal(pane, target) {
  const [frame, box] = [pane.getBoundingClientRect(), target?.getBoundingClientRect()];
  if (box && (box.top < frame.top || box.bottom > frame.bottom)) pane.scrollTop += box.top - frame.top - frame.height / 3;
}

/** @param {Element | null} target @param {Explained} explained */
function hold(target, explained) {
  held = target;
  pointAt(target, explained);
  for (const pane of document.querySelectorAll(".pane")) {
    reveal(pane, pane.contains(target) ? target : pane.querySelector(".lit"));
  }
}

/** Holds the next or previous thing of a kind in the pane that has the focus. @param {string} selector @param {number} step @param {Explained} explained */
function holdNext(selector, step, explained) {
  const pane = document.activeElement?.closest(".pane") ?? part("source");
  const all = [...pane.querySelectorAll(".subject")];
  const from = held ? all.indexOf(held) : -1;
  const ahead = step > 0 || from < 0 ? all.slice(from + 1) : all.slice(0, from).reverse();
  hold(ahead.find((it) => it.matches(selector)) ?? held, explained);
}

// What is shown, and the controls that change it. The address after `#` names the function, the view and the pass.

/** @type {{name: string, about?: string, isWide?: boolean, draw: (explained: Explained, stage: Stage) => Element}[]} */
const VIEWS = [
  { name: "IR", draw: (_, stage) => irListing(stage) },
  {
    name: "Control flow",
    about: "Loops are shaded, with a heavy header and a dashed way back. A branch goes green if true and red if false.",
    draw: (_, stage) => graphPicture(stage.flow, stage),
  },
  {
    name: "Dominators",
    about: "Every path from the entry to a block goes through the blocks above it in this tree.",
    draw: (_, stage) => graphPicture(stage.dominators, stage),
  },
  {
    name: "Registers",
    about: "A bar runs from where a variable is written to where it is last read. Bars side by side interfere.",
    isWide: true,
    draw: ({ allocation, frame }) => (allocation ? allocationPicture(allocation) : element("p", "notice", frame)),
  },
  { name: "All passes", about: "The IR after each pass that changed it, left to right.", isWide: true, draw: everyPass },
];

const chooser = /** @type {HTMLSelectElement} */ (part("function"));
const shown = { explained: page.functions[0], view: 0, stage: 0, isUnfolded: false };

/** @param {string} text @param {boolean} isPressed @param {() => void} action */
function button(text, isPressed, action) {
  const made = element("button", "", text);
  made.setAttribute("aria-pressed", String(isPressed));
  made.addEventListener("click", action);
  return made;
}

/** A button for each pass that changed the function, with the others folded away between them. */
function passButtons() {
  return shown.explained.stages.flatMap(({ pass }, index, stages) => {
    const idle = page.passes.slice(pass + 1, stages[index + 1]?.pass).map(({ name }) => name);
    const fold = button(shown.isUnfolded ? idle.join(" · ") : `+${idle.length}`, false, () => {
      shown.isUnfolded = !shown.isUnfolded;
      showMiddle(shown.view, shown.stage);
    });
    Object.assign(fold, { className: "folded", tabIndex: -1, title: `Changed nothing: ${idle.join(", ")}` });
    const own = button(page.passes[pass].name, index === shown.stage, () => showStage(index));
    own.tabIndex = index === shown.stage ? 0 : -1;
    return idle.length ? [own, fold] : [own];
  });
}

/** @param {number} view @param {number} index */
function showMiddle(view, index) {
  const { explained } = shown;
  Object.assign(shown, { view, stage: Math.max(0, Math.min(index, explained.stages.length - 1)) });
  const { name, about, isWide, draw } = VIEWS[view];
  const stage = explained.stages[shown.stage];
  const pass = page.passes[stage.pass];
  const focused = document.activeElement?.closest("nav");
  part("views").replaceChildren(...VIEWS.map((it, at) => button(it.name, at === view, () => showMiddle(at, shown.stage))));
  part("passes").replaceChildren(...passButtons());
  /** @type {HTMLElement | null | undefined} */ (focused?.querySelector("[aria-pressed=true]"))?.focus();
  part("heading").textContent = isWide ? name : `${name} after ${pass.name}`;
  part("about").textContent = about ?? pass.about;
  document.querySelector("main")?.classList.toggle("wide", isWide ?? false);
  part("middle").replaceChildren(draw(explained, stage));
  fitGraph(part("middle"));
  reveal(part("middle"), part("middle").querySelector(".added, .removed"));
  hold(held?.isConnected ? held : null, explained);
  history.replaceState(null, "", `#${encodeURIComponent(explained.name)}/${view + 1}/${shown.stage}`);
}

/** Views that show no single pass give way to the IR. @param {number} index */
const showStage = (index) => showMiddle(VIEWS[shown.view].isWide ? 0 : shown.view, index);

/** @param {number} index @param {number} stage */
function showFunction(index, stage = 0) {
  chooser.selectedIndex = (index + page.functions.length) % page.functions.length;
  const explained = page.functions[chooser.selectedIndex];
  const instructions = explained.assembly.flatMap((line) => line.instruction ?? []);
  const length = instructions.reduce((sum, { encoded }) => sum + encoded.length, 0);
  shown.explained = explained;
  part("frame").textContent = explained.frame;
  part("size").textContent = `${counted(instructions.length, "instruction")} in ${counted(length, page.unit)}.`;
  part("source").replaceChildren(sourceListing(explained));
  part("assembly").replaceChildren(assemblyListing(explained));
  showMiddle(shown.view, stage);
  const heading = [...part("source").querySelectorAll(".row")].find(
    (row) => subjects.get(row)?.line === linesOf(explained.place)[0],
  );
  part("source").scrollTop = heading instanceof HTMLElement ? heading.offsetTop - heading.offsetHeight : 0;
}

function switchTheme() {
  const { style } = document.documentElement;
  const isDark = style.colorScheme ? style.colorScheme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
  style.colorScheme = isDark ? "light" : "dark";
}

/** @param {number} step */
function resizeText(step) {
  const root = document.documentElement;
  root.style.fontSize = `${Math.max(9, Number.parseFloat(getComputedStyle(root).fontSize) + step)}px`;
}

const ROWS = ".row:not(.outside), .block, .spill";

/** @type {Record<string, () => void>} */
const KEYS = {
  ArrowLeft: () => showStage(shown.stage - 1),
  ArrowRight: () => showStage(shown.stage + 1),
  ArrowUp: () => holdNext(ROWS, -1, shown.explained),
  ArrowDown: () => holdNext(ROWS, 1, shown.explained),
  v: () => holdNext(".value", 1, shown.explained),
  V: () => holdNext(".value", -1, shown.explained),
  Escape: () => hold(null, shown.explained),
  "[": () => showFunction(chooser.selectedIndex - 1),
  "]": () => showFunction(chooser.selectedIndex + 1),
  t: switchTheme,
  "+": () => resizeText(1),
  "-": () => resizeText(-1),
  ...Object.fromEntries(VIEWS.map((_, view) => [view + 1, () => showMiddle(view, shown.stage)])),
};

function listen() {
  const subjectOf = (/** @type {Event} */ { target }) => (target instanceof Element ? target.closest(".subject") : null);
  for (const pane of document.querySelectorAll(".pane")) {
    pane.addEventListener("mouseover", (event) => held || pointAt(subjectOf(event), shown.explained));
    pane.addEventListener("click", (event) => hold(subjectOf(event) === held ? null : subjectOf(event), shown.explained));
  }
  chooser.addEventListener("change", () => showFunction(chooser.selectedIndex));
  part("theme").addEventListener("click", switchTheme);
  part("smaller").addEventListener("click", KEYS["-"]);
  part("larger").addEventListener("click", KEYS["+"]);
  document.addEventListener("keydown", (event) => {
    if (!(event.key in KEYS) || event.target === chooser || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    KEYS[event.key]();
  });
}

function start() {
  const [wanted, view, stage] = location.hash.slice(1).split("/");
  const names = page.functions.map(({ name }) => name);
  for (const { name, assembly } of page.functions) chooser.append(new Option(assembly.length ? name : `${name} (no code)`));
  part("title").textContent = `${page.files[0]?.name ?? ""} ${page.level} for ${page.machine}`;
  document.title = `r16c ${part("title").textContent}`;
  shown.view = VIEWS[Number(view) - 1] ? Number(view) - 1 : 0;
  listen();
  const first = [names.indexOf(wanted), names.indexOf("main"), 0].find((index) => index >= 0);
  showFunction(first ?? 0, Number(stage) || 0);
}

if (page.functions.length) start();
else part("middle").append(element("p", "notice", "This program has no compiled functions to explain."));

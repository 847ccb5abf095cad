// Draws what `shown` says, and listens to the controls that change it.

const chooser = /** @type {HTMLSelectElement} */ (part("function"));

/** @param {"left" | "right"} side */
function toggleSide(side) {
  VIEWS[shown.view].sides[side] = !VIEWS[shown.view].sides[side];
  drawView();
}

function drawHeadings() {
  const { name, stages, about } = VIEWS[shown.view];
  const stage = shown.explained.stages[shown.stage];
  const pass = page.passes[stage.pass];
  const isIr = shown.view === IR_VIEW;
  const title = isIr && stage.isMachineIr ? "Machine IR" : name;
  part("heading").textContent = stages === "one" ? `${title} after ${pass.name}` : title;
  part("changes").replaceChildren(...(isIr ? changesOf(stage) : []));
  part("about").textContent = about ?? pass.about;
  replaceButtons(
    part("views"),
    VIEWS.map((it, at) => button(it.name, () => showView(at), at === shown.view)),
  );
  drawStrip(shown.view === TREE_VIEW ? PARSE : stages === "none" ? null : shown.stage, showStage);
}

function drawView() {
  const { sides, draw, arrange } = VIEWS[shown.view];
  const middle = part("middle");
  drawHeadings();
  part("left").hidden = !sides.left;
  part("right").hidden = !sides.right;
  viewKeys.clear();
  middle.replaceChildren(draw(shown.explained, shown.explained.stages[shown.stage]));
  arrange?.(middle);
  part("sides").replaceChildren(
    button("Source", () => toggleSide("left"), sides.left),
    button("Assembly", () => toggleSide("right"), sides.right),
  );
  hold(held?.isConnected ? held : null);
  writeAddress();
}

/** Scrolls the source to the function's first line. */
function findFunction() {
  const [first] = linesOf(shown.explained.place);
  const row = [...part("source").querySelectorAll(".row")].find(
    (it) => subjects.get(it)?.line === first,
  );
  if (row instanceof HTMLElement) part("source").scrollTop = row.offsetTop - row.offsetHeight;
}

/** Takes any wish, and shows the nearest thing to it. @param {typeof shown} wanted */
function showAll({ explained, view, stage, option }) {
  shown.explained = explained;
  shown.view = VIEWS[view] ? view : IR_VIEW;
  shown.stage = Math.max(0, Math.min(stage, explained.stages.length - 1));
  shown.option = option;
  chooser.selectedIndex = page.functions.indexOf(explained);
  part("frame").textContent = explained.frame;
  part("size").textContent = sizeOf(explained.assembly, page.machines[0]);
  part("source").replaceChildren(sourceListing(explained));
  part("assembly").replaceChildren(assemblyListing(explained.assembly, page.machines[0]));
  // A hidden pane cannot scroll.
  part("left").hidden = false;
  findFunction();
  part("middle").scrollTo(0, 0);
  drawView();
}

/** @param {number} index */
function showFunction(index) {
  const explained = page.functions[(index + page.functions.length) % page.functions.length];
  showAll({ explained, view: shown.view, stage: 0, option: "" });
}

/** @param {number} view */
function showView(view) {
  Object.assign(shown, { view, option: "" });
  part("middle").scrollTo(0, 0);
  drawView();
}

/** A view that shows no stage gives way to the IR. @param {number} index */
function showStage(index) {
  shown.stage = Math.max(0, Math.min(index, shown.explained.stages.length - 1));
  if (index <= PARSE) showView(TREE_VIEW);
  else if (VIEWS[shown.view].stages === "none") showView(IR_VIEW);
  else drawView();
}

/** @param {number} step */
const stepStage = (step) => showStage((shown.view === TREE_VIEW ? PARSE : shown.stage) + step);

function switchTheme() {
  const { style } = document.documentElement;
  const prefersDark = matchMedia("(prefers-color-scheme: dark)").matches;
  const isDark = style.colorScheme ? style.colorScheme === "dark" : prefersDark;
  style.colorScheme = isDark ? "light" : "dark";
}

const SMALLEST_TEXT_SIZE = 9;

/** @param {number} step */
function resizeText(step) {
  const root = document.documentElement;
  const size = Number.parseFloat(getComputedStyle(root).fontSize) + step;
  root.style.fontSize = `${Math.max(SMALLEST_TEXT_SIZE, size)}px`;
}

const ROWS = ".row:not(.outside), .block, .spill, .choice";

/** @type {Record<string, () => void>} */
const KEYS = {
  ArrowLeft: () => stepStage(-1),
  ArrowRight: () => stepStage(1),
  ArrowUp: () => holdNext(ROWS, -1),
  ArrowDown: () => holdNext(ROWS, 1),
  v: () => holdNext(".value", 1),
  V: () => holdNext(".value", -1),
  Escape: () => hold(null),
  "[": () => showFunction(chooser.selectedIndex - 1),
  "]": () => showFunction(chooser.selectedIndex + 1),
  s: () => toggleSide("left"),
  a: () => toggleSide("right"),
  b: () => document.body.classList.toggle("unbanded"),
  t: switchTheme,
  "+": () => resizeText(1),
  "-": () => resizeText(-1),
  ...Object.fromEntries(VIEWS.map((_, view) => [view + 1, () => showView(view)])),
};

/** @param {KeyboardEvent} event */
function pressKey(event) {
  const { key, target, ctrlKey, metaKey, altKey } = event;
  const action = viewKeys.get(key)?.action ?? KEYS[key];
  const isForControl =
    target === chooser || (target instanceof HTMLInputElement && key.startsWith("Arrow"));
  if (!action || isForControl || ctrlKey || metaKey || altKey) return;
  event.preventDefault();
  action();
}

function listen() {
  const subjectOf = (/** @type {Event} */ { target }) =>
    target instanceof Element ? target.closest(".subject") : null;
  for (const pane of document.querySelectorAll(".pane")) {
    pane.addEventListener("mouseover", (event) => held || pointAt(subjectOf(event)));
    pane.addEventListener("click", (event) => {
      const isForControl =
        event.target instanceof Element && event.target.closest("button, input, .choice");
      if (!isForControl) hold(subjectOf(event) === held ? null : subjectOf(event));
    });
  }
  chooser.addEventListener("change", () => showFunction(chooser.selectedIndex));
  part("theme").addEventListener("click", switchTheme);
  part("smaller").addEventListener("click", KEYS["-"]);
  part("larger").addEventListener("click", KEYS["+"]);
  document.addEventListener("keydown", pressKey);
  addEventListener("hashchange", () => showAll(readAddress()));
}

function start() {
  for (const { name, assembly } of page.functions) {
    chooser.append(new Option(assembly.length ? name : `${name} (no code)`));
  }
  const [{ name, level }] = page.machines;
  part("title").textContent = `${page.files[0]?.name ?? ""} ${level} for ${name}`;
  document.title = `r16c ${part("title").textContent}`;
  listen();
  showAll(readAddress());
}

if (page.functions.length) start();
else part("middle").append(notice("This program has no compiled functions to explain."));

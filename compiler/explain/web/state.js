// What is shown. The address after `#` keeps it: the function, the view's number, the stage, and
// then whatever else that view can choose.

const shown = {
  explained: page.functions[0],
  view: 0,
  stage: 0,
  /** The view's own choice, such as a pair of machines. It is empty until one is made. */
  option: "",
};

function writeAddress() {
  const parts = [encodeURIComponent(shown.explained.name), shown.view + 1, shown.stage];
  try {
    history.replaceState(
      null,
      "",
      `#${[...parts, shown.option].filter((it) => it !== "").join("/")}`,
    );
  } catch {
    // A sandboxed frame has no address to keep.
  }
}

function readAddress() {
  const [name, view, stage, option = ""] = location.hash.slice(1).split("/");
  const isNamed = (/** @type {Explained} */ it) =>
    [it.name, encodeURIComponent(it.name)].includes(name);
  const main = page.functions.find((it) => it.name === "main");
  return {
    explained: page.functions.find(isNamed) ?? main ?? page.functions[0],
    view: (Number.parseInt(view, 10) || 1) - 1,
    stage: Number.parseInt(stage, 10) || 0,
    option,
  };
}

/** @param {string} option */
function choose(option) {
  shown.option = option;
  writeAddress();
}

/**
 * The keys that only the present view answers to.
 * @type {Map<string, {about: string, action: () => void}>}
 */
const viewKeys = new Map();

// The syntax tree, as an outline whose branches fold.

/** The class that colours a node's detail as the source has it. @type {Record<string, string>} */
const DETAIL_KINDS = {
  Function: "symbol",
  Type: "type",
  Number: "number",
  Character: "number",
  String: "string",
};

/** In a tree with more nodes, the function's statements start folded. */
const MOST_NODES_UNFOLDED = 2000;
const DEPTH_OF_STATEMENTS = 2;

/** @param {Branch} branch */
function treeNode([, words, place]) {
  const [role, kind, detail] = words.map((word) => page.texts[word]);
  const text = element(
    "span",
    "code",
    element("span", "role", role && `${role} `),
    element("span", "keyword", kind),
    element("b", DETAIL_KINDS[kind] ?? "", detail && ` ${detail}`),
  );
  return element("div", "branch", rowFor("", place, [text], { extent: place }));
}

/** Gives a node the button that folds its children away. */
function addFolding(/** @type {HTMLElement} */ node, /** @type {boolean} */ startsFolded) {
  const fold = (/** @type {boolean} */ isFolded) => {
    node.classList.toggle("shut", isFolded);
    toggle.ariaExpanded = String(!isFolded);
  };
  const toggle = button("", () => fold(!node.matches(".shut")));
  node.firstElementChild?.prepend(Object.assign(toggle, { ariaLabel: "Children", tabIndex: -1 }));
  fold(startsFolded);
}

/** @param {Explained} explained */
function treePicture({ tree }) {
  if (!tree.length) return notice("The page has syntax trees only for your own C.");
  // The nodes come in preorder, so a node's parent is the latest one that is a level above it.
  const latest = [element("div", "tree")];
  for (const [index, branch] of tree.entries()) {
    const [depth] = branch;
    const node = latest[depth].appendChild(treeNode(branch));
    latest[depth + 1] = node;
    if (tree[index + 1]?.[0] > depth) {
      addFolding(node, depth === DEPTH_OF_STATEMENTS && tree.length > MOST_NODES_UNFOLDED);
    }
  }
  return latest[0];
}

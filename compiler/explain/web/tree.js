// The syntax tree, as an outline whose branches fold.

/** The class that colours a node's detail as the source has it. @type {Record<string, string>} */
const DETAIL_KINDS = {
  Function: "symbol",
  Type: "type",
  Number: "number",
  Character: "number",
  String: "string",
};

/** @param {Branch} branch @param {boolean} hasChildren */
function treeNode([, words, place], hasChildren) {
  const [role, kind, detail] = words.map((word) => page.texts[word]);
  const text = element(
    "span",
    "code",
    element("span", "role", role && `${role} `),
    element("span", "keyword", kind),
    element("b", DETAIL_KINDS[kind] ?? "", detail && ` ${detail}`),
  );
  const row = rowFor("", place, [text], { extent: place });
  const node = element("div", "branch", row);
  if (hasChildren) {
    const toggle = button("", () => {
      toggle.ariaExpanded = String(!node.classList.toggle("shut"));
    });
    Object.assign(toggle, {
      ariaExpanded: "true",
      ariaLabel: `The parts of ${kind}`,
      tabIndex: -1,
    });
    row.prepend(toggle);
  }
  return node;
}

/** @param {Explained} explained */
function treePicture({ tree }) {
  if (!tree.length) return notice("The page has syntax trees only for your own C.");
  // The nodes come in preorder, so a node's parent is the latest one that is a level above it.
  const latest = [element("div", "tree")];
  for (const [index, branch] of tree.entries()) {
    const [depth] = branch;
    latest[depth + 1] = treeNode(branch, tree[index + 1]?.[0] > depth);
    latest[depth].append(latest[depth + 1]);
  }
  return latest[0];
}

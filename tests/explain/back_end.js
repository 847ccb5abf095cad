// Uses the views of the syntax tree and of the back end, on one small function.
probe.run(({ all, say, list, note, table, text, press, point, find, go }) => {
  go("dot/1/0");
  press("ArrowLeft");
  const depthOf = (node) => (node.matches(".branch") ? 1 + depthOf(node.parentElement) : -1);
  const indented = (node) => "  ".repeat(depthOf(node)) + text(node.firstChild);
  list("the tree", all(".branch").map(indented));
  point(".tree .row", "Binary *");
  note(`pointing at ${[...CSS.highlights.get("extent")].join()}`, "#assembly .lit .code");
  find(".tree .row", "While").querySelector("button").click();
  const inSight = all(".tree .row").filter((it) => it.offsetParent);
  say(`nodes in sight with the loop folded: ${inSight.length}`);

  say(`steps that changed it: ${all("#steps button").map(text).join(", ")}`);
  say(`steps that did not: ${all("#steps .idle").map(text).join(", ")}`);
  find("#steps button", "leave-ssa").click();
  note("one step", "#heading, #changes, #about, #middle .added, #middle .removed");

  press("7");
  const chips = (set) =>
    [...set.children].map((it) => text(it) + (it.matches(".killed") ? "†" : ""));
  const sets = (row) => [...row.querySelectorAll(".set")].map((set) => `{${chips(set).join(" ")}}`);
  const live = (row) => `${text(row.querySelector(".code")).padEnd(36)}${sets(row).join(" ")}`;
  list("live sets", all(".liveness .row").map(live));

  press("8");
  table("choices", ".choice");
  note("the result", ".commentary b");
  const nodes = () =>
    all(".node")
      .map((it) => `${text(it.lastChild)}=${text(it.children[1])}`)
      .join(" ");
  say(`${nodes()}; edges: ${all(".interferes").length}`);
  press(".");
  say(`at the start: ${nodes()}`);
  press(".");
  press(".");
  note(`at ${location.hash}`, ".commentary p, .choice.latest .value");
  say(`${nodes()}; its edges: ${all(".interferes.latest").length}`);
  press("p");
  note("playing", ".controls button, .choice.latest .value");

  go("dot/9/0/meme,banana");
  table("counts", ".counts tr");
  note("side by side", ".picker [aria-pressed=true], .size");
  point("#source .row", "sum +=");
  note("one line on both", ".machine .lit .code, #details p");
  point(".machine:last-child .row", "multiply");
  note("an instruction of another machine", "#details .field, #details p");
  press(".");
  press(".");
  note(`at ${location.hash}`, ".picker [aria-pressed=true]");
});

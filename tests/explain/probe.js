// Uses the page through its events alone, from the source to the registers.
probe.run(({ all, say, note, press, point, find, go }) => {
  say(`title: ${document.title}; images: ${all("img").length}`);
  note("functions", "#function option");
  note("source", "#source .row, #source .remark");
  press("ArrowRight");
  note("one pass on", "#heading, #changes, #about, #middle .added");
  all("#passes button[aria-pressed]").at(-1).click();
  point("#source .row", "static int triple");
  note("pointing at an inlined line", ".row.lit, #details p");
  point("#assembly .row", "MUL");
  note("pointing at its instruction", "#source .lit, #details .field, #details p");
  say(`its expression: ${[...CSS.highlights.get("extent")].join()}`);
  point("#middle .value", "%total");
  note("pointing at a value", "#assembly .lit, #details p");

  press("Escape");
  const band = (pane, text) => getComputedStyle(find(`${pane} .code`, text)).backgroundColor;
  const [product, sum] = [band("#source", "n * 3"), band("#source", "total +=")];
  const isTied = product === band("#assembly", "MUL") && sum === band("#assembly", "ADD [");
  say(`each line has its instructions' band: ${isTied}; two lines differ: ${product !== sum}`);
  press("b");
  say(`with no bands: ${band("#source", "n * 3")}`);
  const kinds = (code) =>
    [...code.querySelectorAll("span")].map((it) => `${it.classList[0]} ${it.textContent}`);
  say(`colours: ${kinds(find("#source .code", "n * 3")).join(", ")}`);
  say(`colours: ${kinds(find("#assembly .code", "MUL")).join(", ")}`);

  press("2");
  const [blocks, headers, back] = [".block", ".block .header", ".back"].map((it) => all(it).length);
  say(`blocks: ${blocks}; loop headers: ${headers}; ways back: ${back}`);
  press("3");
  say(`tree edges: ${all(".graph path").length}`);
  press("4");
  note("lanes and spills", ".lane h3, .spill");
  press("5");
  note("all passes", ".columns h3");
  press("1");
  press("ArrowDown");
  note("held by keyboard", ".pointed");
  press("[");
  note("the function before", "#frame");
  const paper = () => getComputedStyle(document.body).backgroundColor;
  const before = paper();
  press("t");
  say(`the theme changes: ${paper() !== before}`);

  for (const address of ["main/4/0", "triple/1/1", "nobody/77/-3/x"]) {
    go(address);
    say(`#${address} opens ${all("#heading")[0].textContent}, at ${location.hash}`);
  }
  // As in a sandboxed frame.
  history.replaceState = () => {
    throw new DOMException("refused", "SecurityError");
  };
  press("2");
  note("with no address to keep", "#heading");
});

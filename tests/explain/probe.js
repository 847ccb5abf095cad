// Uses the --explain page through its events alone, and replaces it with a report of what was seen.
{
  const report = [];
  const all = (selector) => [...document.querySelectorAll(selector)];
  const texts = (selector) => all(selector).map((it) => it.textContent.replace(/\s+/g, " ").trim());
  const note = (title, selector) => report.push(`${title}:`, ...texts(selector).map((text) => `    ${text}`));
  const press = (key) => document.body.dispatchEvent(new KeyboardEvent("keydown", { key, bubbles: true }));
  const point = (selector, text) =>
    all(selector).find((it) => it.textContent.includes(text)).dispatchEvent(new MouseEvent("mouseover", { bubbles: true }));
  try {
    report.push(`title: ${document.title}; images: ${all("img").length}`);
    note("functions", "#function option");
    note("source", "#source .row, #source .remark");
    press("ArrowRight");
    note("one pass on", "#heading, #about, #middle .added");
    for (let step = 0; step < 99; step++) press("ArrowRight");
    point("#source .row", "static int triple");
    note("pointing at an inlined line", ".row.lit, #details p");
    point("#assembly .row", "MUL");
    note("pointing at its instruction", "#source .lit, #details .field, #details p");
    point("#middle .value", "%total");
    note("pointing at a value", "#assembly .lit, #details p");
    press("2");
    report.push(`blocks: ${all(".block").length}; loop headers: ${all(".block .header").length}; ways back: ${all(".back").length}`);
    press("3");
    report.push(`tree edges: ${all(".graph path").length}`);
    press("4");
    note("lanes and spills", ".lane h3, .spill");
    press("5");
    note("all passes", ".columns h3");
    press("ArrowDown");
    note("held by keyboard", ".pointed");
    press("[");
    note("the function before", "#frame");
    const paper = () => getComputedStyle(document.body).backgroundColor;
    const before = paper();
    press("t");
    report.push(`the theme changes: ${paper() !== before}`);
  } catch (error) {
    report.push(`failed: ${error.stack}`);
  }
  document.body.replaceChildren(Object.assign(document.createElement("pre"), { textContent: report.join("\n") }));
}

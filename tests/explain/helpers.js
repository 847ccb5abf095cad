// What the probes share. A probe uses the page, and then replaces it with a report of what it saw.
const probe = {
  report: [],
  all: (selector) => [...document.querySelectorAll(selector)],
  text(found) {
    const cells = found.matches(".row, .field, .columns h3") ? [...found.childNodes] : [found];
    const joined = cells.map((cell) => cell.textContent).join(" ");
    return joined.replace(/\s+/g, " ").trim();
  },
  say: (line) => probe.report.push(line),
  list: (title, lines) =>
    probe.report.push(`${title}:`, ...lines.map((line) => `    ${line}`.trimEnd())),
  note: (title, selector) => probe.list(title, probe.all(selector).map(probe.text)),
  /** The same, with a bar between the cells of each thing found. */
  table(title, selector) {
    const cells = (row) => [...row.children].map(probe.text).join(" | ");
    probe.list(title, probe.all(selector).map(cells));
  },
  find: (selector, text) => probe.all(selector).find((it) => it.textContent.includes(text)),
  press: (key) => document.body.dispatchEvent(new KeyboardEvent("keydown", { key, bubbles: true })),
  point: (selector, text) =>
    probe.find(selector, text).dispatchEvent(new MouseEvent("mouseover", { bubbles: true })),
  go(address) {
    location.hash = address;
    dispatchEvent(new Event("hashchange"));
  },
  run(use) {
    // An error in a listener does not reach the code that sent the event.
    addEventListener("error", ({ error }) => probe.say(`failed: ${error.stack}`));
    try {
      use(probe);
    } catch (error) {
      probe.say(`failed: ${error.stack}`);
    }
    const report = document.createElement("pre");
    report.textContent = probe.report.join("\n");
    document.body.replaceChildren(report);
  },
};

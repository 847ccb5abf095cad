// Draws what the command would print on a terminal: a list of errors, or the report of a fault.
// The terminal's colours become classes, and each place in the user's files becomes a button.

import Anser from "anser";
import { button, element } from "./dom";
import type { Editor } from "./editor";

/** Such as `main.rc:12` or `main.rc:12:5`. The group makes `split` keep each one. */
const PLACE = /(?<![\w./-])([\w.-]+:\d+(?::\d+)?)/;

export function drawReport(report: string, editor: Editor): DocumentFragment {
  const drawn = document.createDocumentFragment();
  for (const piece of Anser.ansiToJson(report, { use_classes: true, remove_empty: true })) {
    const classes = [piece.fg ?? "", ...piece.decorations].join(" ");
    const parts = piece.content.split(PLACE).map((text) => linked(text, editor));
    drawn.append(element("span", classes, ...parts));
  }
  return drawn;
}

function linked(text: string, editor: Editor): Node | string {
  const [, file, line] = /^([\w.-]+):(\d+)(:\d+)?$/.exec(text) ?? [];
  if (!file || !editor.tabs().some((tab) => tab.name === file)) return text;
  return button("place", () => editor.goTo({ file, line: Number(line) }), text);
}

/** A problem of the playground's own, in the form of the compiler's errors. */
export function errorReport(problem: string): string {
  const [boldRed, plain] = ["\x1b[1;31m", "\x1b[0m"];
  return `${boldRed}error${plain}: ${problem}\n`;
}

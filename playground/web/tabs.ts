// The tabs above the editor, and the buttons that add, rename and remove a file.

import * as v from "valibot";
import { button, onClick, part, showNotice } from "./dom";
import type { Editor } from "./editor";
import { FileName, MOST_FILES } from "./program";

export function drawTabs(editor: Editor): void {
  const tabs = editor.tabs().map(({ name, isShown, hasErrors }) => {
    const tab = button(hasErrors ? "tab has-errors" : "tab", () => editor.showFile(name), name);
    tab.ariaPressed = String(isShown);
    return tab;
  });
  part("files", HTMLElement).replaceChildren(...tabs);
  part("add-file", HTMLButtonElement).disabled = tabs.length >= MOST_FILES;
  part("remove-file", HTMLButtonElement).disabled = tabs.length <= 1;
}

export function connectFileButtons(editor: Editor): void {
  const shownName = () => editor.tabs().find((tab) => tab.isShown)?.name ?? "";
  onClick("add-file", () => {
    const name = askForName(editor, "");
    if (name) editor.add(name);
  });
  onClick("rename-file", () => {
    const name = askForName(editor, shownName());
    if (name) editor.renameShown(name);
  });
  onClick("remove-file", () => {
    if (confirm(`Remove ${shownName()}? This cannot be undone.`)) editor.removeShown();
  });
}

/** Null if the user gives no new name, or one that will not do. */
function askForName(editor: Editor, oldName: string): string | null {
  const name = prompt("Name the file: .rc or .c for C, .s for assembly, .ir for IR", oldName);
  if (!name || name === oldName) return null;
  const problem = problemWith(name, editor);
  if (problem) showNotice(`Cannot name a file ${name}: ${problem}.`);
  return problem ? null : name;
}

function problemWith(name: string, editor: Editor): string | undefined {
  if (name.endsWith(".h")) return "the playground can include only the library's headers";
  if (editor.tabs().some((tab) => tab.name === name)) return "there is one already";
  return v.safeParse(FileName, name).issues?.[0].message;
}

// The Open menu: a new program, the user's saved programs, and the examples.

import examples from "../generated/examples.json";
import { button, element, labelled, onClick, part } from "./dom";
import { DEFAULT_SETTINGS, nameOf, type SourceFile } from "./program";
import { type Draft, draftOf, remove, type Saved, savedPrograms } from "./shelf";

const FIRST_EXAMPLE = "collatz";
const NEW_FILE = { name: "main.rc", text: "#include <stdio.h>\n\nint main(void)\n{\n    \n}\n" };

function unsaved(files: SourceFile[], input: string): Draft {
  return { program: { files, input, settings: DEFAULT_SETTINGS }, saved: null };
}

/** What a first visit shows. */
export function firstDraft(): Draft {
  const example = examples.find(({ name }) => name === FIRST_EXAMPLE);
  return unsaved(example?.files ?? [NEW_FILE], example?.input ?? "");
}

export function connectMenu(open: (draft: Draft) => void): void {
  const menu = part("menu", HTMLElement);

  function entry(title: string, about: string, draft: Draft): HTMLElement {
    const choose = () => {
      menu.hidePopover();
      open(draft);
    };
    return button("entry", choose, element("b", "", title), " ", element("span", "", about));
  }

  function savedRow(saved: Saved): HTMLElement {
    const name = nameOf(saved.program);
    const time = new Date(saved.time).toLocaleString([], {
      dateStyle: "medium",
      timeStyle: "medium",
    });
    const discard = () => {
      if (!confirm(`Delete ${name}, saved ${time}? This cannot be undone.`)) return;
      remove(saved);
      listSaved();
    };
    const cross = labelled(button("quiet", discard, "×"), `Delete ${name}`);
    return element("li", "", entry(name, time, draftOf(saved)), cross);
  }

  function listSaved(): void {
    part("saved", HTMLElement).replaceChildren(...savedPrograms().map(savedRow));
  }

  for (const { name, about, files, input } of examples) {
    const row = element("li", "", entry(name, about, unsaved(files, input)));
    part("examples", HTMLElement).append(row);
  }
  // Another tab may have saved something since the menu was last open.
  menu.addEventListener("beforetoggle", listSaved);
  onClick("new", () => open(unsaved([NEW_FILE], "")));
}

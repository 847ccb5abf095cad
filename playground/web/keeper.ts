// Saves the program that is open after each change, and warns if the browser will not have it.

import { hideNotice, showNotice } from "./dom";
import type { Program } from "./program";
import { type Draft, keepForReload, save } from "./shelf";

const CANNOT_SAVE =
  "Cannot save your program: this browser's storage is full or switched off. " +
  "Keep a link to it, or delete some programs under Open.";

export class Keeper {
  private hasUnsavedEdits = false;

  constructor(private draft: Draft) {
    addEventListener("beforeunload", (event) => {
      if (this.hasUnsavedEdits) event.preventDefault();
    });
  }

  /** Says whether it did, as the user may choose to stay with edits that could not be saved. */
  switchTo(draft: Draft): boolean {
    const question = "Your edits could not be saved. Open another program, and lose them?";
    if (this.hasUnsavedEdits && !confirm(question)) return false;
    this.hasUnsavedEdits = false;
    this.draft = draft;
    keepForReload(draft);
    return true;
  }

  record(program: Program): void {
    try {
      this.draft = save(this.draft, program);
      keepForReload(this.draft);
      if (this.hasUnsavedEdits) hideNotice();
      this.hasUnsavedEdits = false;
    } catch {
      if (!this.hasUnsavedEdits) showNotice(CANNOT_SAVE);
      this.hasUnsavedEdits = true;
    }
  }
}

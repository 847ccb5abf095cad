// Keeps the user's programs in the browser, so that nothing typed is lost.
//
// The program that a tab shows is its draft, in `sessionStorage`, which outlives a reload. From its
// first edit it is also on the shelf, in `localStorage`, under a key of its own. So opening another
// program overwrites nothing.

import * as v from "valibot";
import { areEqual, Program } from "./program";

/** Other pages of the same host share the storage. */
const SHELF_PREFIX = "r16c-playground/program/";
const DRAFT_KEY = "r16c-playground/draft";

const Saved = v.object({ key: v.string(), time: v.number(), program: Program });
export type Saved = v.InferOutput<typeof Saved>;

const Draft = v.object({
  program: Program,
  /** Where and when this tab last knew it to be on the shelf. */
  saved: v.nullable(v.omit(Saved, ["program"])),
});
export type Draft = v.InferOutput<typeof Draft>;

/** Null if it is missing or damaged, or if the browser forbids storage. */
function read<T>(schema: v.GenericSchema<T>, fetch: () => string | null): T | null {
  try {
    return v.parse(schema, JSON.parse(fetch() ?? ""));
  } catch {
    return null;
  }
}

function readSaved(key: string): Saved | null {
  return read(Saved, () => localStorage.getItem(key));
}

/** The newest first. */
export function savedPrograms(): Saved[] {
  let keys: string[];
  try {
    keys = Object.keys(localStorage).filter((key) => key.startsWith(SHELF_PREFIX));
  } catch {
    return [];
  }
  return keys.flatMap((key) => readSaved(key) ?? []).sort((a, b) => b.time - a.time);
}

export function remove(saved: Saved): void {
  localStorage.removeItem(saved.key);
}

export function draftOf({ key, time, program }: Saved): Draft {
  return { program, saved: { key, time } };
}

/** What this tab showed before a reload, or else the program that was saved last. */
export function lastDraft(): Draft | null {
  const [newest] = savedPrograms();
  return read(Draft, () => sessionStorage.getItem(DRAFT_KEY)) ?? (newest ? draftOf(newest) : null);
}

/** Makes it the one that a reload brings back. */
export function keepForReload(draft: Draft): void {
  try {
    sessionStorage.setItem(DRAFT_KEY, JSON.stringify(draft));
  } catch {
    // Only the choice of program is lost: `save` reports an edit that cannot be kept.
  }
}

/** Gives the draft that `program` makes of `old`. Throws if the storage is full or forbidden. */
export function save(old: Draft, program: Program): Draft {
  // Trying an example with other settings does not make it the user's own.
  const isUnedited =
    areEqual(old.program.files, program.files) && old.program.input === program.input;
  if (!old.saved && isUnedited) return { program, saved: null };

  const saved = { key: keyFor(old), time: Date.now(), program };
  localStorage.setItem(saved.key, JSON.stringify(saved));
  return draftOf(saved);
}

/** If another tab has changed the program meanwhile, both versions are kept. */
function keyFor({ saved }: Draft): string {
  if (saved && readSaved(saved.key)?.time === saved.time) return saved.key;
  return SHELF_PREFIX + crypto.getRandomValues(new Uint32Array(2)).join("-");
}

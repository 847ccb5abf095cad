// The repository's files, and the `r16c` command, which says what the playground should give.

import { spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join, resolve } from "node:path";
import { commandFor, DEFAULT_SETTINGS, type Program, type Settings } from "../web/program";

export const ROOT = join(import.meta.dirname, "../..");
export const SITE = join(ROOT, "playground/site");
const R16C = resolve(process.env.R16C ?? join(ROOT, "target/debug/r16c"));

export function read(path: string): string {
  return readFileSync(join(ROOT, path), "utf8");
}

export function programOf(text: string, settings: Partial<Settings> = {}, input = ""): Program {
  const files = [{ name: "main.rc", text }];
  return { files, input, settings: { ...DEFAULT_SETTINGS, ...settings } };
}

export function programFrom(paths: string[], settings: Partial<Settings> = {}): Program {
  const files = paths.map((path) => ({ name: basename(path), text: read(path) }));
  return { ...programOf("", settings), files };
}

/**
 * Runs the command that the playground shows for the program, with more options. `file` is what it
 * wrote to the file `made`, if the options name that.
 */
export function r16c(program: Program, ...options: string[]) {
  const folder = mkdtempSync(join(tmpdir(), "playground-"));
  try {
    for (const { name, text } of program.files) writeFileSync(join(folder, name), text);
    const words = [...commandFor(program).split(" ").slice(1), ...options];
    const ended = spawnSync(R16C, words, {
      cwd: folder,
      input: program.input,
      maxBuffer: Infinity,
    });
    if (ended.status === null) throw new Error(`cannot run ${R16C}; build it, or set R16C`);
    const made = join(folder, "made");
    const file = existsSync(made) ? readFileSync(made) : null;
    return { status: ended.status, stdout: ended.stdout, stderr: ended.stderr.toString(), file };
  } finally {
    rmSync(folder, { recursive: true });
  }
}

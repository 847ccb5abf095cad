// A program: its files, its input and the settings that it is compiled with. This is what is saved,
// what a link holds and what the engine is given. The first two come from outside, so the type is
// made from a schema that can check them.

import * as v from "valibot";

export const FileName = v.pipe(
  v.string(),
  v.regex(
    /^\w[\w.-]{0,59}\.(rc|c|s|asm|ir)$/,
    "a file's name must be one short word that ends in .rc, .c, .s, .asm or .ir",
  ),
);

const SourceFile = v.object({ name: FileName, text: v.string() });
export type SourceFile = v.InferOutput<typeof SourceFile>;

/** Each file has a tab and an editor's state, so a link must not bring thousands. */
export const MOST_FILES = 50;

/** The engine checks the names, since only it knows them. */
const Settings = v.object({
  target: v.string(),
  level: v.string(),
  allocator: v.string(),
  /** In place of the level's own. */
  passes: v.nullable(v.array(v.string())),
  disabledPasses: v.array(v.string()),
  isChecked: v.boolean(),
});
export type Settings = v.InferOutput<typeof Settings>;

export const Program = v.object({
  files: v.pipe(
    v.array(SourceFile),
    v.minLength(1, "it has no files"),
    v.maxLength(MOST_FILES, `it has more than ${MOST_FILES} files`),
    v.check(
      (files) => new Set(files.map((file) => file.name)).size === files.length,
      "two of its files have the same name",
    ),
  ),
  input: v.string(),
  settings: Settings,
});
export type Program = v.InferOutput<typeof Program>;

/** What plain `r16c` does. */
export const DEFAULT_SETTINGS: Settings = {
  target: "r16",
  level: "2",
  allocator: "priority",
  passes: null,
  disabledPasses: [],
  isChecked: false,
};

/** The name of its first file, which the command would pass as `argv[0]`. */
export function nameOf(program: Program): string {
  return program.files[0]?.name ?? "";
}

/** The name for a file that is made from the program, such as `primes.bin`. */
export function productName(program: Program, extension: string): string {
  return nameOf(program).replace(/\w+$/, extension);
}

export function areEqual<T>(first: T, second: T): boolean {
  return JSON.stringify(first) === JSON.stringify(second);
}

/** The command that compiles it in the same way. */
export function commandFor({ files, settings }: Program): string {
  const words = ["r16c", ...files.map((file) => file.name), `-O${settings.level}`];
  if (settings.target !== DEFAULT_SETTINGS.target) words.push("--target", settings.target);
  if (settings.allocator !== DEFAULT_SETTINGS.allocator) {
    words.push("--allocator", settings.allocator);
  }
  if (settings.passes) words.push("--passes", settings.passes.join(","));
  if (settings.disabledPasses.length > 0) {
    words.push("--disable-pass", settings.disabledPasses.join(","));
  }
  if (settings.isChecked) words.push("--sanitize");
  return words.join(" ");
}

// The engine's images equal the command's, byte for byte.
//
// `usize` has 32 bits in WebAssembly, so hash tables there have another order and sums overflow
// sooner. Nothing in an image may depend on that. Each program is tried with one choice of
// settings or, if EVERY_SETTING is set, on every machine at every level.

import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "@playwright/test";
import * as engine from "../generated/engine";
import { commandFor, type Settings } from "../web/program";
import type { Choices, Compiled } from "../web/protocol";
import { programFrom, ROOT, r16c, SITE } from "./repository";

const FOLDERS = ["examples", "benches", "tests/programs"];

engine.initSync({ module: readFileSync(join(SITE, "engine.wasm")) });
const { targets, levels, allocators }: Choices = JSON.parse(engine.choices());

const EVERY_SETTING = targets.flatMap((target) => levels.map((level) => ({ target, level })));
/** These are taken in turn. There are seven, so that each meets every machine and level. */
const VARIATIONS: Partial<Settings>[] = [
  ...allocators.map((allocator) => ({ allocator })),
  { isChecked: true },
  {},
  {},
];

function programsIn(folder: string): string[] {
  const names = readdirSync(join(ROOT, folder), { recursive: true, encoding: "utf8" });
  return names
    .filter((name) => name.endsWith(".rc"))
    .sort()
    .map((name) => join(folder, name));
}

function settingsFor(index: number): Partial<Settings>[] {
  const varied = {
    ...EVERY_SETTING[index % EVERY_SETTING.length],
    ...VARIATIONS[index % VARIATIONS.length],
  };
  return process.env.EVERY_SETTING ? [...EVERY_SETTING, varied] : [varied];
}

test("images equal the command's", () => {
  test.setTimeout(0);
  const differing: string[] = [];
  let [images, refusals] = [0, 0];
  for (const [index, path] of FOLDERS.flatMap(programsIn).entries()) {
    for (const settings of settingsFor(index)) {
      const program = programFrom([path], settings);
      const hasDebugInfo = index % 3 === 0;
      const ours: Compiled<number[]> = JSON.parse(
        engine.image(JSON.stringify(program), hasDebugInfo),
      );
      const { file } = r16c(program, "-o", "made", ...(hasDebugInfo ? ["-g"] : []));
      // Some programs are wrong on purpose, or are not for this machine. Then both must refuse.
      if (!file && !ours.product) refusals++;
      else if (file?.equals(Buffer.from(ours.product ?? []))) images++;
      else differing.push(`${path}: ${commandFor(program)}`);
    }
  }
  console.log(`${images} images are equal, and both refused ${refusals} programs.`);
  expect(differing).toEqual([]);
  expect(images).toBeGreaterThan(100);
});

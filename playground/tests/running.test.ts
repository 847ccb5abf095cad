// Run and Stop: output, counts, faults, the checked run, and programs that never end.

import { expect } from "@playwright/test";
import { programFrom, programOf, r16c, read } from "./repository";
import { test } from "./site";

test("the repository's examples print what they should", async ({ playground }) => {
  await playground.visit();
  for (const name of ["basic", "checksum", "mandelbrot", "noughts", "system_calls"]) {
    await playground.openFromMenu("examples", name);
    await playground.press("Run");
    await expect(playground.part("outcome")).toContainText("Exit status");
    expect(await playground.part("output").textContent()).toBe(read(`examples/${name}.out`));
  }
});

test("a run on each machine has the command's output and counts", async ({ playground, page }) => {
  const program = { ...programFrom(["playground/examples/collatz.rc"]), input: "7 27" };
  await playground.open(programFrom(["playground/examples/collatz.rc"]));
  await page.getByLabel("Input").fill(program.input);
  for (const target of ["r16", "govm", "banana", "meme", "ciph"]) {
    await page.getByLabel("Machine").selectOption(target);
    await playground.press("Run");
    await expect(playground.part("outcome")).toHaveText("Exit status 0");
    await expect(playground.part("output")).toHaveText("7 takes 16 steps\n27 takes 111 steps");

    program.settings.target = target;
    const counts = await playground.part("counts").innerText();
    const expected = r16c(program, "--run", "--stats").stderr;
    expect(counts.replaceAll(",", "").match(/\d+/g)).toEqual(expected.match(/\d+/g));
  }
});

test("a fault has the command's report, which leads to its line", async ({ playground, page }) => {
  await playground.visit();
  await playground.openFromMenu("examples", "fault");
  await playground.press("Run");
  await expect(playground.part("outcome")).toHaveText("Fault");
  const { stderr } = r16c(programFrom(["playground/examples/fault.rc"]), "--run");
  expect(await playground.part("report").textContent()).toBe(stderr);
  await playground.press(/^fault.rc:\d+:\d+/);
  await expect(page.locator(".cm-activeLine")).toContainText("total / count");
});

test("the checked run finds a bug that a plain one hides", async ({ playground, page }) => {
  await playground.visit();
  await playground.openFromMenu("examples", "overrun");
  await playground.press("Run");
  await expect(playground.part("outcome")).toHaveText("Exit status 0");
  await page.getByLabel("Checked run").check();
  await playground.press("Run");
  await expect(playground.part("report")).toContainText("write out of bounds");
  const program = programFrom(["playground/examples/overrun.rc"], { isChecked: true });
  expect(await playground.part("report").textContent()).toBe(r16c(program, "--run").stderr);
});

test("an endless loop can be edited, stopped, and run again", async ({ playground }) => {
  const loop = '#include <stdio.h>\nint main(void) {\nputs("é");\nfor (;;);\n}';
  await playground.open(programOf(loop));
  await playground.press("Run");
  await expect(playground.part("output")).toHaveText("é");

  await playground.replaceSource("int main(void) { return 123; }");
  await expect(playground.listing).toContainText("123");
  await expect(playground.part("outcome")).toHaveText("Running");
  await playground.press("Stop");
  await expect(playground.part("outcome")).toHaveText("Stopped");
  await expect(playground.part("report")).toContainText("main at main.rc:4");

  await playground.press("Run");
  await expect(playground.part("outcome")).toHaveText("Exit status 123");
});

test("opening another program ends the run", async ({ playground }) => {
  await playground.open(programOf("int main(void) { for (;;); }"));
  await playground.press("Run");
  await expect(playground.part("counts")).toContainText("instructions");
  await playground.openFromMenu("examples", "hello");
  await expect(playground.part("counts")).toBeEmpty();
  await playground.press("Run");
  await expect(playground.part("output")).toHaveText("Hello, world");
});

test("endless output stops the run", async ({ playground }) => {
  await playground.open(programOf('#include <stdio.h>\nint main(void) { for (;;) puts("y"); }'));
  await playground.press("Run");
  await expect(playground.part("report")).toContainText("printed more than 100000 bytes");
  expect(await playground.part("output").textContent()).toBe("y\n".repeat(50_000));
});

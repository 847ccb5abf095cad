// Typing, errors, settings and the views. What is expected comes from the `r16c` command.

import { expect } from "@playwright/test";
import type { Program } from "../web/program";
import { programFrom, programOf, r16c } from "./repository";
import { type Playground, test } from "./site";

const TRIPLE = "unsigned f(unsigned n) { unsigned m = n * 3; return m + 1; }";

/** Only for a short listing, since CodeMirror draws no more than is in view. */
async function expectListing(playground: Playground, program: Program, ...options: string[]) {
  const expected = r16c(program, ...options, "-o", "-").stdout.toString();
  const lines = playground.listing.locator(".cm-line");
  await expect.poll(async () => (await lines.allTextContents()).join("\n")).toBe(expected);
}

test("type, see an error, fix it, run, and change the machine", async ({ playground, page }) => {
  await playground.visit();
  await playground.source.press("ControlOrMeta+a");
  // The face is two units to CodeMirror, and one column to the compiler.
  await page.keyboard.insertText("/* 😀 */ ");
  await page.keyboard.type("int main(void) { int answer = 42; return answr; }");
  await expect(page.locator(".cm-lintRange-error")).toHaveText("answr");
  await expect(playground.part("view-note")).toContainText("Out of date");

  const text = "/* 😀 */ int main(void) { int answer = 42; return answr; }";
  const program = { ...programOf(text), files: [{ name: "collatz.rc", text }] };
  await expect(playground.part("messages")).toHaveText(r16c(program, "-S").stderr);

  await page.locator(".cm-lintRange-error").hover();
  await page.getByText("Use answer").click();
  await expect(playground.part("messages")).toBeEmpty();
  await expect(page.locator(".cm-lintRange-error")).toHaveCount(0);
  program.files = [{ name: "collatz.rc", text: text.replace("answr", "answer") }];
  await expectListing(playground, program, "-S");

  await playground.source.press("Control+Enter");
  await expect(playground.part("outcome")).toHaveText("Exit status 42");

  await page.getByLabel("Machine").selectOption("banana");
  program.settings.target = "banana";
  await expectListing(playground, program, "-S");
});

test("the level, the allocator and the passes reach the compiler", async ({ playground, page }) => {
  await playground.open(programOf(TRIPLE));
  await page.getByLabel("Allocator").selectOption("spill-all");
  await expectListing(playground, programOf(TRIPLE, { allocator: "spill-all" }), "-S");

  await playground.press("IR");
  await page.getByRole("combobox", { name: "Level" }).selectOption("-O0");
  await expectListing(playground, programOf(TRIPLE, { level: "0" }), "--emit", "ir");

  await playground.press("Passes");
  await playground.part("own-passes").fill("promote tidi");
  await expect(playground.part("messages")).toContainText("there is no pass `tidi`");
  await playground.part("own-passes").fill("promote, tidy");
  const passes = ["promote", "tidy"];
  await expectListing(playground, programOf(TRIPLE, { level: "0", passes }), "--emit", "ir");

  await page.getByRole("checkbox", { name: /^promote/ }).uncheck();
  const program = programOf(TRIPLE, { level: "0", passes, disabledPasses: ["promote"] });
  await expectListing(playground, program, "--emit", "ir");
  await expect(playground.part("command")).toHaveText(
    "r16c main.rc -O0 --allocator spill-all --passes promote,tidy --disable-pass promote",
  );
  await playground.press("Reset");
  await expect(playground.part("command")).toHaveText("r16c main.rc -O0 --allocator spill-all");
});

test("the cursor's line is marked in the assembly", async ({ playground, page }) => {
  await playground.open(programOf("volatile int a, b;\nvoid f(void) {\na = 111;\nb = 222;\n}"));
  await playground.source.getByText("222").click();
  await expect(page.locator(".from-cursor")).toHaveText([/main.rc:4/, /222/]);
});

test("files are added, renamed, linked and removed", async ({ playground, page }) => {
  const answer = (text?: string) => page.once("dialog", (dialog) => dialog.accept(text));
  await playground.open(programOf("int seven(void);\nint main(void) { return seven(); }"));
  answer("main.rc");
  await playground.press("Add file");
  await expect(playground.part("notice")).toContainText("there is one already");
  answer("seven.s");
  await playground.press("Add file");
  await playground.replaceSource("int seven(void) { return 7; }");

  // An error in a file that is not showing marks its tab, and the report leads to it.
  await playground.press("main.rc");
  await expect(page.locator(".has-errors")).toHaveText("seven.s");
  await playground.press(/^seven.s:1/);
  answer("seven.c");
  await playground.press("Rename");
  await playground.press("Run");
  await expect(playground.part("outcome")).toHaveText("Exit status 7");

  answer();
  await playground.press("Remove");
  await playground.press("Run");
  await expect(playground.part("outcome")).toHaveText("Did not compile");
  await expect(playground.part("report")).toContainText("`seven`");
});

test("the image that is downloaded is the command's", async ({ playground, page }) => {
  await playground.visit();
  await playground.openFromMenu("examples", "course/main");
  await page.getByLabel("Machine").selectOption("meme");
  const { name, content } = await playground.download("Download image");
  const program = programFrom(["docs/course/main.rc", "docs/course/sum.rc"], { target: "meme" });
  expect(name).toBe("main.bin");
  expect(content).toEqual(r16c(program, "-o", "-").stdout);
});

test("the explain page is the command's, and a run adds its counts", async ({
  playground,
  page,
}) => {
  const program = { ...programFrom(["playground/examples/collatz.rc"]), input: "27" };
  await playground.open(program);
  await playground.press("Explain");
  await expect(page.locator("iframe")).toHaveAttribute("sandbox", "allow-scripts");
  const chooser = page.frameLocator("iframe").locator("#function");
  await chooser.selectOption("steps_to_one");
  const expectPage = async (...options: string[]) => {
    const { content } = await playground.download("Save page");
    const { file } = r16c(program, ...options, "--explain", "made");
    expect(content.toString() === file?.toString(), "the pages are the same").toBe(true);
  };
  await expectPage();

  await playground.press("Run");
  await expect(playground.part("view-note")).toContainText("With the counts");
  await expectPage("--run");
  // 27 takes 111 steps. The new page opens at the function that the old one showed.
  await expect(chooser).toHaveValue("steps_to_one");
  await expect(
    page.frameLocator("iframe").locator(".count").getByText("111").first(),
  ).toBeVisible();
});

test("too deep a program is an error, and the next one compiles", async ({ playground }) => {
  // The command's own limit on the depth of an expression is higher than this.
  const deep = programOf(`int f(int n) { return ${"n + ".repeat(11_000)}n; }`);
  expect(r16c(deep, "--emit", "ir").status).toBe(0);
  await playground.open(deep);
  await expect(playground.part("messages")).toContainText("nested too deeply");
  await playground.press("Run");
  await expect(playground.part("report")).toContainText("nested too deeply");

  await playground.replaceSource(TRIPLE);
  await expectListing(playground, programOf(TRIPLE), "-S");
});

test("a trap is an error, and the next program compiles", async ({ playground, page }) => {
  // No input is known to make the engine trap, so this worker traps on a word.
  await page.context().route("**/worker.js*", async (route) => {
    const sabotage = `
      const { stringify } = JSON;
      JSON.stringify = (value) => {
        const json = stringify(value);
        if (json.includes("sabotage")) throw new WebAssembly.RuntimeError("unreachable");
        return json;
      };`;
    const response = await route.fetch();
    await route.fulfill({ response, body: sabotage + (await response.text()) });
  });
  await playground.open(programOf("int sabotage;"));
  await expect(playground.part("messages")).toContainText(/the compiler crashed.*unreachable/);
  await playground.replaceSource(TRIPLE);
  await expectListing(playground, programOf(TRIPLE), "-S");
});

test("a site without its engine says so", async ({ playground, page }) => {
  await page.route("**/engine.wasm*", (route) => route.fulfill({ status: 404 }));
  await page.goto(playground.address);
  await expect(playground.part("loading")).toContainText("engine.wasm: the server answered 404");
});

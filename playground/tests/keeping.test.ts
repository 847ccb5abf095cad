// Links and saved programs: nothing typed is lost, and nothing from outside is obeyed.

import { expect } from "@playwright/test";
import { programOf } from "./repository";
import { linkTo, Playground, test } from "./site";

test("a link carries the files, the input and the settings", async ({ playground, browser }) => {
  const text = "#include <stdio.h>\nint main(void) { return getchar(); } // naïve";
  await playground.open(programOf(text, { target: "ciph", disabledPasses: ["inline"] }, "A"));
  await playground.press("Link");
  await expect(playground.part("link")).toHaveValue(/#program=/);

  const link = await playground.part("link").inputValue();
  const student = new Playground(await browser.newPage(), link);
  await student.visit();
  await expect(student.source.locator(".cm-line")).toHaveText(text.split("\n"));
  await expect(student.part("command")).toHaveText(
    "r16c main.rc -O2 --target ciph --disable-pass inline",
  );
  await expect(student.part("outcome")).toBeEmpty();
  await student.press("Run");
  await expect(student.part("outcome")).toHaveText("Exit status 65");
  await student.page.close();
});

test("markup in a link's program stays text everywhere", async ({ playground, page }) => {
  const markup = "</script></pre><img id=intruder src=x>";
  const text = `#include <stdio.h>
    #warning ${markup}
    volatile int zero;
    int main(void) { return puts("${markup}") / zero; }`;
  await playground.open(programOf(text, {}, markup));
  await playground.press("Run");
  for (const id of ["editor", "listing", "messages", "output", "report"]) {
    await expect(playground.part(id)).toContainText(markup);
  }
  await playground.press("Explain");
  const frame = page.frameLocator("iframe");
  await expect(frame.locator("body")).toContainText(markup, { useInnerText: true });
  await expect(frame.locator("#intruder")).toHaveCount(0);

  await playground.press("Assembly");
  await playground.open(programOf("", { target: markup }));
  await expect(playground.part("messages")).toContainText(`there is no machine \`${markup}\``);
  await expect(playground.part("intruder")).toHaveCount(0);
});

test("a bad link says what is wrong, and leaves the program", async ({ playground }) => {
  await playground.visit();
  await playground.replaceSource("int mine;");
  const good = programOf("int theirs;");
  const link = linkTo(good);
  const cases: [string, string][] = [
    [link.slice(0, -5), "cut short"],
    [link.slice(0, 40) + (link[40] === "A" ? "B" : "A") + link.slice(41), "damaged"],
    ["#program=%%%", "damaged"],
    [linkTo([1, 2]), "does not hold a program"],
    [linkTo({ ...good, files: [] }), "no files"],
    [linkTo({ ...good, files: [...good.files, ...good.files] }), "the same name"],
    [linkTo({ ...good, files: [{ name: "../a b.rc", text: "" }] }), "a file's name"],
    [linkTo(programOf(" ".repeat(20_000_000))), "over 1 MB"],
  ];
  for (const [fragment, problem] of cases) {
    await playground.visit(fragment);
    await expect(playground.part("notice")).toContainText(problem);
    await expect(playground.source).toHaveText("int mine;");
    await playground.press("Dismiss");
  }
});

test("edits outlive a reload, an example and a link", async ({ playground, page }) => {
  await playground.open(programOf("int theirs;"));
  await playground.replaceSource("int mine;");
  await page.getByLabel("Machine").selectOption("govm");
  await page.reload();
  await expect(playground.source).toHaveText("int mine;");

  await playground.openFromMenu("examples", "primes");
  await page.getByLabel("Machine").selectOption("meme");
  await page.reload();
  await expect(playground.source).toContainText("Eratosthenes");
  await playground.open(programOf("int another;"));
  await expect(playground.source).toHaveText("int another;");

  await playground.openFromMenu("saved", "main.rc");
  await expect(playground.source).toHaveText("int mine;");
  await expect(page.getByLabel("Machine")).toHaveValue("govm");

  // Only what was edited has been saved.
  await playground.press("Open");
  await expect(playground.part("saved").locator("li")).toHaveCount(1);
  page.once("dialog", (dialog) => dialog.accept());
  await playground.press("Delete main.rc");
  await expect(playground.part("saved")).toBeEmpty();
});

test("two tabs that edit one program both keep their work", async ({ playground, context }) => {
  await playground.visit();
  await playground.replaceSource("int shared;");
  const other = new Playground(await context.newPage(), playground.address);
  await other.visit();
  await expect(other.source).toHaveText("int shared;");
  await other.replaceSource("int second;");
  // One tab's storage reaches another a moment later.
  await playground.page.waitForFunction(() => JSON.stringify(localStorage).includes("second"));
  await playground.replaceSource("int first;");
  await other.page.close();

  await playground.press("Open");
  await expect(playground.part("saved").locator("li")).toHaveCount(2);
  await playground.part("saved").locator(".entry").last().click();
  await expect(playground.source).toHaveText("int second;");
});

test("with the storage full, an edit is not dropped unasked", async ({ playground, page }) => {
  await playground.visit();
  await page.evaluate(() => {
    for (let size = 1 << 23; size >= 1; size /= 2) {
      try {
        localStorage.setItem(`filler${size}`, "x".repeat(size));
      } catch {
        // A smaller one may still fit.
      }
    }
  });
  await playground.replaceSource("int mine;");
  await expect(playground.part("notice")).toContainText("Cannot save your program");
  page.once("dialog", (dialog) => dialog.dismiss());
  await playground.openFromMenu("examples", "hello");
  await expect(playground.source).toHaveText("int mine;");
});

// Measures the time from a keystroke to the frame that shows the new assembly. Nothing is asserted
// about it, since it depends on the computer and on what else is running.

import { expect, type Page } from "@playwright/test";
import { programFrom } from "./repository";
import { test } from "./site";

/** Each has about 200 lines, and uses `printf` and more of the library. */
const PROGRAMS = ["dijkstra", "avl", "calc"];
const KEYSTROKES = 21;

/** The time is taken in the page, so that driving the browser adds nothing to it. */
async function timeKeystroke(page: Page): Promise<number> {
  const stopwatch = await page.evaluateHandle(() => {
    const view = document.getElementById("view") as HTMLElement;
    const elapsed = new Promise<number>((resolve) => {
      let start = 0;
      window.onkeydown = (event) => {
        start = event.timeStamp;
      };
      const observer = new MutationObserver(() => {
        if (view.ariaBusy === "true") return;
        observer.disconnect();
        // A task that is queued during a frame runs after the frame has been painted.
        requestAnimationFrame(() => setTimeout(() => resolve(performance.now() - start)));
      });
      observer.observe(view, { attributeFilter: ["aria-busy"] });
    });
    return { elapsed };
  });
  // A new first line moves every other, and so changes the line numbers all through the assembly.
  await page.keyboard.press("Enter");
  return stopwatch.evaluate(({ elapsed }) => elapsed);
}

for (const name of PROGRAMS) {
  test(name, async ({ playground, page }) => {
    const program = programFrom([`benches/apps/${name}.rc`]);
    await playground.open(program);
    await expect(playground.listing).toContainText("_start");
    await playground.source.press("ControlOrMeta+Home");

    const times: number[] = [];
    for (let count = 0; count < KEYSTROKES; count++) {
      times.push(Math.round(await timeKeystroke(page)));
    }
    await expect(playground.part("messages")).not.toContainText("error");
    const sorted = times.toSorted((a, b) => a - b);
    const lines = program.files[0]?.text.trimEnd().split("\n").length;
    const median = sorted[(KEYSTROKES - 1) / 2];
    console.log(
      `${name}.rc, ${lines} lines: first ${times[0]} ms, median ${median} ms, ` +
        `slowest ${sorted.at(-1)} ms`,
    );
  });
}

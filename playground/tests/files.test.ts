// The files of the site, with no browser.

import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { expect, test } from "@playwright/test";
import { read, SITE } from "./repository";

test("the whole site is under 1.5 MB with gzip", () => {
  let total = 0;
  for (const name of readdirSync(SITE)) total += gzipSync(readFileSync(join(SITE, name))).length;
  console.log(`The site is ${total} bytes with gzip.`);
  expect(total).toBeLessThan(1_500_000);
});

test("the site has the notices of r16c, its crates and its npm packages", () => {
  const notices = read("playground/site/licences.txt");
  expect(notices).toContain(read("LICENSE").trim());
  expect(notices).toContain(read("playground/node_modules/@codemirror/view/LICENSE").trim());
  expect(notices).toMatch(/^petgraph v/m);
  expect(notices).not.toMatch(/^(lalrpop|esbuild) v/m);
});

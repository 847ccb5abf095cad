// Serves the built site as the least helpful of hosts would, and gives each test a page on it.

import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { extname, join } from "node:path";
import { gzipSync } from "node:zlib";
import { test as base, expect, type Locator, type Page } from "@playwright/test";
import type { Program } from "../web/program";
import { SITE } from "./repository";

/** The site must work from any folder of a host. */
const FOLDER = "/courses/compilers/";
/** It must also work on a host that has not heard of WebAssembly. */
const MEDIA_TYPES: Record<string, string> = {
  ".html": "text/html",
  ".js": "text/javascript",
  ".css": "text/css",
};

function serve() {
  return createServer(async (request, response) => {
    const [path = ""] = request.url?.split("?") ?? [];
    const name = path.slice(FOLDER.length) || "index.html";
    const content = await readFile(join(SITE, name)).catch(() => null);
    response.writeHead(content && path.startsWith(FOLDER) ? 200 : 404, {
      "content-type": MEDIA_TYPES[extname(name)] ?? "application/octet-stream",
    });
    response.end(content);
  });
}

/** Made with Node's gzip and base64, so that it checks the format and not only a round trip. */
export function linkTo(content: unknown): string {
  return `#program=${gzipSync(JSON.stringify(content)).toString("base64url")}`;
}

/** What a user can do on the page. */
export class Playground {
  readonly source: Locator;
  readonly listing: Locator;

  constructor(
    readonly page: Page,
    readonly address: string,
  ) {
    this.source = page.getByRole("textbox", { name: "Source" });
    this.listing = page.getByRole("textbox", { name: "Listing" });
  }

  part(id: string): Locator {
    return this.page.locator(`#${id}`);
  }

  async visit(fragment = ""): Promise<void> {
    await this.page.goto(this.address + fragment);
    await expect(this.source).toBeVisible();
  }

  async open(program: Program): Promise<void> {
    await this.visit(linkTo(program));
  }

  async press(name: string | RegExp): Promise<void> {
    await this.page.getByRole("button", { name, exact: true }).first().click();
  }

  async openFromMenu(section: "examples" | "saved", name: string): Promise<void> {
    await this.press("Open");
    await this.part(section).getByText(name, { exact: true }).first().click();
  }

  async replaceSource(text: string): Promise<void> {
    await this.source.press("ControlOrMeta+a");
    await this.page.keyboard.insertText(text);
  }

  async download(button: string): Promise<{ name: string; content: Buffer }> {
    const [download] = await Promise.all([this.page.waitForEvent("download"), this.press(button)]);
    return { name: download.suggestedFilename(), content: await readFile(await download.path()) };
  }
}

/** Any test also fails if the page throws an error, or asks for anything outside its folder. */
export const test = base.extend<{ playground: Playground }>({
  playground: async ({ page, context }, use) => {
    const server = serve();
    await new Promise<void>((listening) => server.listen(0, "127.0.0.1", listening));
    const address = `http://127.0.0.1:${(server.address() as AddressInfo).port}${FOLDER}`;

    const problems: string[] = [];
    context.on("weberror", (thrown) => problems.push(String(thrown.error())));
    context.on("request", (request) => {
      const url = request.url();
      if (!url.startsWith(address) && !url.startsWith("blob:")) problems.push(url);
    });
    await use(new Playground(page, address));

    server.close();
    server.closeAllConnections();
    expect(problems).toEqual([]);
  },
});

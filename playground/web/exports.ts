// The two ways to take a program away: as a link, and as an image.

import { download, messageOf, part, showNotice } from "./dom";
import { Abandoned, type Engine } from "./engine";
import { fragmentFor } from "./link";
import { type Program, productName } from "./program";

export async function shareLink(program: Program): Promise<void> {
  const field = part("link", HTMLInputElement);
  try {
    field.value = new URL(await fragmentFor(program), location.href).href;
  } catch (error) {
    showNotice(`Cannot make a link: ${messageOf(error)}.`);
    return;
  }
  const state = part("link-state", HTMLElement);
  state.textContent = "Copy this link.";
  part("link-box", HTMLElement).showPopover();
  field.focus();
  field.select();
  try {
    await navigator.clipboard.writeText(field.value);
    state.textContent = "The link has been copied.";
  } catch {
    // A page that is served over plain HTTP has no clipboard, so the user copies the field.
  }
}

export async function downloadImage(program: Program, engine: Engine): Promise<void> {
  try {
    const { product, messages } = await engine.ask({ kind: "image", program, hasDebugInfo: false });
    if (!product) throw new Error(messages.find(({ severity }) => severity === "error")?.message);
    download(productName(program, "bin"), new Blob([new Uint8Array(product)]));
  } catch (error) {
    if (!(error instanceof Abandoned)) showNotice(`Cannot make an image: ${messageOf(error)}.`);
  }
}

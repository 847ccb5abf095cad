// Shows the explain page in a sandboxed frame, where its scripts can reach nothing of ours.

import { element, part } from "./dom";

// The page keeps its function, view and pass after the `#` of its address, which the sandbox hides
// from us. This script passes that on, so that the next page can open at the same spot.
const REPORT_SPOT = `<script>
for (const type of ["click", "keyup", "change"]) {
  addEventListener(type, () => parent.postMessage(location.hash, "*"));
}
</script>`;

export class ExplainFrame {
  private frame: HTMLIFrameElement | null = null;
  private html: string | null = null;
  private spot = "";

  constructor() {
    addEventListener("message", ({ source, data }) => {
      const isSpot = typeof data === "string" && data.startsWith("#");
      if (isSpot && source === this.frame?.contentWindow) this.spot = data;
    });
  }

  /** The page as the command would write it. */
  page(): string | null {
    return this.html;
  }

  show(html: string): void {
    if (html === this.html) return;
    this.discardFrame();
    this.html = html;
    // A new frame, unlike a new address for the old one, adds no step to the Back button.
    this.frame = element("iframe", "");
    this.frame.title = "The explain page";
    this.frame.sandbox.add("allow-scripts");
    // With `srcdoc` it would have no address of its own, and could not change its `#`.
    const page = new Blob([html, REPORT_SPOT], { type: "text/html" });
    this.frame.src = URL.createObjectURL(page) + this.spot;
    part("explain", HTMLElement).append(this.frame);
  }

  clear(): void {
    this.discardFrame();
    this.spot = "";
  }

  private discardFrame(): void {
    if (this.frame) URL.revokeObjectURL(this.frame.src.replace(/#.*/, ""));
    this.frame?.remove();
    this.frame = null;
    this.html = null;
  }
}

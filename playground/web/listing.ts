// The read-only view of the assembly or the IR.
//
// In assembly, a comment such as `; main.rc:12: n++;` stands before the instructions of each source
// line. Those of the line that the editor's cursor is on are marked, and scrolled into view.

import { searchKeymap } from "@codemirror/search";
import { Compartment, EditorState, type Text } from "@codemirror/state";
import { Decoration, EditorView, keymap } from "@codemirror/view";
import type { SourceLine } from "./editor";
import { colours, listingLanguage } from "./syntax";

const MARKED = Decoration.line({ class: "from-cursor" });
const marking = new Compartment();

/** Where each line that came from `source` starts. */
function linesFrom(source: SourceLine, listing: Text): number[] {
  const comment = `; ${source.file}:${source.line}:`;
  const starts: number[] = [];
  let isFromSource = false;
  let start = 0;
  for (const line of listing.iterLines()) {
    const trimmed = line.trimStart();
    if (trimmed === "" || trimmed.startsWith(";")) isFromSource = trimmed.startsWith(comment);
    if (isFromSource) starts.push(start);
    start += line.length + 1;
  }
  return starts;
}

/** One replacement that leaves alone the ends that two texts share, so the view keeps its place. */
function difference(old: string, text: string): { from: number; to: number; insert: string } {
  const shorter = Math.min(old.length, text.length);
  let head = 0;
  while (head < shorter && old[head] === text[head]) head++;
  let tail = 0;
  while (head + tail < shorter && old.at(-1 - tail) === text.at(-1 - tail)) tail++;
  return { from: head, to: old.length - tail, insert: text.slice(head, text.length - tail) };
}

export class Listing {
  private readonly view: EditorView;
  private cursor: SourceLine | null = null;

  constructor(parent: HTMLElement) {
    const extensions = [
      EditorState.readOnly.of(true),
      listingLanguage,
      colours,
      marking.of([]),
      keymap.of(searchKeymap),
      EditorView.contentAttributes.of({ "aria-label": "Listing", inputmode: "none" }),
    ];
    this.view = new EditorView({ parent, extensions });
  }

  show(text: string): void {
    const { scrollTop } = this.view.scrollDOM;
    this.view.dispatch({ changes: difference(this.view.state.doc.toString(), text) });
    this.view.scrollDOM.scrollTop = scrollTop;
    if (this.cursor) this.pointAt(this.cursor);
  }

  pointAt(cursor: SourceLine): void {
    this.cursor = cursor;
    const starts = linesFrom(cursor, this.view.state.doc);
    const marks = Decoration.set(starts.map((start) => MARKED.range(start)));
    this.view.dispatch({ effects: marking.reconfigure(EditorView.decorations.of(marks)) });
    this.reveal(starts);
  }

  /** CodeMirror's own `scrollIntoView` would scroll a narrow page away from the editor. */
  private reveal(starts: number[]): void {
    const pane = this.view.scrollDOM;
    const tops = starts.map((start) => this.view.lineBlockAt(start).top);
    const lowest = pane.scrollTop + pane.clientHeight - 2 * this.view.defaultLineHeight;
    const isInView = tops.some((top) => top >= pane.scrollTop && top <= lowest);
    if (tops[0] !== undefined && !isInView) pane.scrollTop = tops[0] - pane.clientHeight / 3;
  }
}

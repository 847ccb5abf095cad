// The views of the compiled program (assembly, IR and the explain page), and the compiler's
// messages. Only the view that is showing is compiled.

import { counted, download, onClick, part } from "./dom";
import type { Editor, SourceLine } from "./editor";
import type { Engine } from "./engine";
import { Follower, type ViewQuestion } from "./follower";
import { ExplainFrame } from "./frame";
import { setLayout } from "./layout";
import { Listing } from "./listing";
import { areEqual, type Program, productName } from "./program";
import type { Compiled, Diagnostics, Replay } from "./protocol";
import { drawReport } from "./report";
import type { FinishedRun } from "./runner";

type View = ViewQuestion["kind"];
const VIEWS: View[] = ["assembly", "ir", "explain"];

/** A line is wrong for most of the time that it is being typed, so messages wait for a pause. */
const PAUSE_MS = 400;
/** Counting is slow, so the counts of a longer run are those of its start. */
const MOST_COUNTED = 20_000_000;

const pane = part("view", HTMLElement);
const note = part("view-note", HTMLElement);

export class Views {
  private readonly listing = new Listing(part("listing", HTMLElement));
  private readonly frame = new ExplainFrame();
  private readonly follower: Follower;
  private view: View = "assembly";
  private program: Program | null = null;
  private lastRun: FinishedRun | null = null;
  private pause: number | undefined;

  constructor(
    engine: Engine,
    private readonly editor: Editor,
  ) {
    this.follower = new Follower(engine, (answer, question) => this.show(answer, question));
    for (const view of VIEWS) onClick(`show-${view}`, () => this.choose(view));
    onClick("save-page", () => this.savePage());
  }

  /** Forgets what belongs to the last program. */
  clear(): void {
    this.listing.show("");
    this.frame.clear();
    this.showDiagnostics({ report: "", messages: [] });
  }

  follow(program: Program): void {
    this.program = program;
    this.refresh();
  }

  addCounts(run: FinishedRun): void {
    this.lastRun = run;
    if (this.view === "explain") this.refresh();
  }

  pointAt(cursor: SourceLine): void {
    this.listing.pointAt(cursor);
  }

  private choose(view: View): void {
    if (view !== this.view) this.listing.show("");
    this.view = view;
    pane.dataset.view = view;
    for (const other of VIEWS) {
      part(`show-${other}`, HTMLButtonElement).ariaPressed = String(other === view);
    }
    // The explain page has the source in it, and needs the room.
    setLayout("full-width", view === "explain");
    this.refresh();
  }

  private refresh(): void {
    const { program, view } = this;
    if (!program) return;
    clearTimeout(this.pause);
    pane.ariaBusy = "true";
    if (view !== "explain") {
      this.follower.ask({ kind: view, program });
    } else if (this.lastRun && areEqual(this.lastRun.program, program)) {
      note.textContent = "Counting…";
      this.follower.ask({ kind: view, program, replay: replayOf(this.lastRun) });
    } else {
      this.follower.ask({ kind: view, program, replay: null });
    }
  }

  private show(answer: Compiled<string>, question: ViewQuestion): void {
    pane.ariaBusy = "false";
    if (answer.product !== null) {
      if (question.kind === "explain") this.frame.show(answer.product);
      else this.listing.show(answer.product);
      pane.classList.remove("outdated");
      note.textContent = noteOn(question);
    }
    if (answer.report === "") {
      this.showDiagnostics(answer);
      return;
    }
    this.pause = window.setTimeout(() => {
      this.showDiagnostics(answer);
      if (answer.product !== null) return;
      pane.classList.add("outdated");
      note.textContent = "Out of date until the errors are fixed";
      setLayout("full-width", false);
    }, PAUSE_MS);
  }

  private showDiagnostics({ report, messages }: Diagnostics): void {
    this.editor.mark(messages);
    part("messages", HTMLElement).replaceChildren(drawReport(report, this.editor));
  }

  private savePage(): void {
    const page = this.frame.page();
    if (page === null || !this.program) return;
    download(productName(this.program, "html"), new Blob([page], { type: "text/html" }));
  }
}

function replayOf({ program, instructions, status }: FinishedRun): Replay {
  const { input } = program;
  return { input, instructions, counted: Math.min(instructions, MOST_COUNTED), status };
}

function noteOn(question: ViewQuestion): string {
  if (question.kind !== "explain") return "";
  if (!question.replay) return "Run the program to add counts";
  const { replay } = question;
  const extent = replay.counted < replay.instructions ? "first " : "";
  return `With the counts of the run's ${extent}${counted(replay.counted, "instruction")}`;
}

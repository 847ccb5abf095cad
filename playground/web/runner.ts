// Run and Stop, and the pane that shows a run's output, its counts and how it ended.

import { counted, messageOf, part } from "./dom";
import type { Editor } from "./editor";
import { Abandoned, type Engine } from "./engine";
import { nameOf, type Program } from "./program";
import type { Ending, Progress, Status } from "./protocol";
import { drawReport, errorReport } from "./report";

/** A run that is asked to stop says where it was. If it takes this long, it is ended by force. */
const PATIENCE_MS = 1000;

export interface FinishedRun {
  program: Program;
  instructions: number;
  /** Null if it faulted, or was stopped. */
  status: number | null;
}

type Phase = "idle" | "compiling" | "running";
type Tone = "plain" | "good" | "bad";

const pane = part("results", HTMLElement);
const output = part("output", HTMLElement);
const report = part("report", HTMLElement);
const counts = part("counts", HTMLElement);

export class Runner {
  private phase: Phase = "idle";
  private patience: number | undefined;

  constructor(
    private readonly engine: Engine,
    private readonly editor: Editor,
  ) {}

  isIdle(): boolean {
    return this.phase === "idle";
  }

  hasReport(): boolean {
    return report.hasChildNodes();
  }

  /** Null if the program did not get as far as an ending. */
  async run(program: Program): Promise<FinishedRun | null> {
    this.clear();
    try {
      return await this.compileAndRun(program);
    } catch (error) {
      if (!(error instanceof Abandoned))
        this.conclude("Failed", "bad", errorReport(messageOf(error)));
      return null;
    } finally {
      clearTimeout(this.patience);
      this.enter("idle");
    }
  }

  stop(): void {
    const force = () => {
      this.engine.abandon();
      showOutcome("Stopped", "plain");
    };
    if (this.phase === "compiling") {
      force();
    } else if (this.phase === "running") {
      this.engine.interrupt();
      this.patience ??= window.setTimeout(force, PATIENCE_MS);
    }
  }

  /** Ends any run, and empties the pane. */
  clear(): void {
    this.engine.abandon();
    clearTimeout(this.patience);
    this.patience = undefined;
    for (const shown of [output, report, counts]) shown.replaceChildren();
    showOutcome("", "plain");
  }

  private async compileAndRun(program: Program): Promise<FinishedRun | null> {
    this.enter("compiling");
    showOutcome("Compiling", "plain");
    // Debug information changes no instruction, and lets a fault name its source line.
    const compiled = await this.engine.ask({ kind: "image", program, hasDebugInfo: true });
    if (!compiled.product) {
      this.conclude("Did not compile", "bad", compiled.report);
      return null;
    }

    this.enter("running");
    showOutcome("Running", "plain");
    const { ending, warning, instructions } = await this.engine.ask(
      { kind: "run", image: compiled.product, name: nameOf(program), input: program.input },
      showProgress,
    );
    if (ending) this.showEnding(ending, warning ?? "");
    return { program, instructions, status: ending?.kind === "halted" ? ending.status : null };
  }

  private enter(phase: Phase): void {
    this.phase = phase;
    const button = part("run", HTMLButtonElement);
    button.textContent = phase === "idle" ? "Run" : "Stop";
    button.classList.toggle("stop", phase !== "idle");
  }

  private showEnding(ending: Ending, warning: string): void {
    if (ending.kind === "halted") {
      this.conclude(
        `Exit status ${ending.status}`,
        ending.status === 0 ? "good" : "plain",
        warning,
      );
    } else if (ending.kind === "fault") {
      this.conclude("Fault", "bad", ending.report + warning);
    } else {
      this.conclude("Stopped", "plain", ending.report + warning);
    }
  }

  private conclude(outcome: string, tone: Tone, text: string): void {
    showOutcome(outcome, tone);
    report.replaceChildren(drawReport(text, this.editor));
    if (text !== "") pane.scrollTop = report.offsetTop;
  }
}

function showOutcome(text: string, tone: Tone): void {
  const outcome = part("outcome", HTMLElement);
  outcome.textContent = text;
  outcome.className = tone;
}

function showProgress({ output: printed, status }: Progress): void {
  counts.textContent = describeCounts(status);
  if (printed === "") return;
  output.append(printed);
  pane.scrollTop = pane.scrollHeight;
}

function describeCounts({ instructions, cycles, words }: Status): string {
  const parts = [counted(instructions, "instruction"), counted(cycles, "cycle")];
  return [...parts, counted(words, "word")].join(" · ");
}

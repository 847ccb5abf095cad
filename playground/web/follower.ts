// Keeps an answer up to date while the question keeps changing, as it does with each keystroke.
//
// There is no delay before compiling. Changes that come during a compilation are gathered into one
// more, and the answer that they have outdated is dropped.

import { messageOf } from "./dom";
import { Abandoned, type Engine } from "./engine";
import type { Compiled, Question } from "./protocol";
import { errorReport } from "./report";

/** A new worker costs a little, so an outdated compilation has this long to end by itself. */
const PATIENCE_MS = 300;

export type ViewQuestion = Extract<Question, { kind: "assembly" | "ir" | "explain" }>;

export class Follower {
  private waiting: ViewQuestion | null = null;
  private isBusy = false;
  private patience: number | undefined;

  constructor(
    private readonly engine: Engine,
    private readonly deliver: (answer: Compiled<string>, question: ViewQuestion) => void,
  ) {}

  ask(question: ViewQuestion): void {
    this.waiting = question;
    if (this.isBusy) {
      this.patience ??= window.setTimeout(() => this.engine.abandon(), PATIENCE_MS);
    } else {
      void this.work();
    }
  }

  private async work(): Promise<void> {
    while (this.waiting) {
      const question = this.waiting;
      this.waiting = null;
      this.isBusy = true;
      const answer = await this.answer(question);
      this.isBusy = false;
      clearTimeout(this.patience);
      this.patience = undefined;
      if (answer && !this.waiting) this.deliver(answer, question);
    }
  }

  private async answer(question: ViewQuestion): Promise<Compiled<string> | null> {
    try {
      return await this.engine.ask(question);
    } catch (error) {
      if (error instanceof Abandoned) return null;
      return { product: null, report: errorReport(messageOf(error)), messages: [] };
    }
  }
}

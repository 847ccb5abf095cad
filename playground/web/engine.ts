// The page's handle on a worker. It asks one question at a time.
//
// A worker that has crashed or been abandoned is never used again, since the engine's memory may be
// in any state. The next question starts a new one, which is quick: the module is compiled once.

import type { Answers, FromWorker, Progress, Question, ToWorker } from "./protocol";

/** The rejection of a question whose answer is no longer wanted. */
export class Abandoned extends Error {}

/** The address of another part of this build, wherever the site is hosted. */
function partOfSite(name: string): URL {
  const version = new URL(import.meta.url).search;
  return new URL(name + version, import.meta.url);
}

export async function loadModule(): Promise<WebAssembly.Module> {
  const response = await fetch(partOfSite("engine.wasm"));
  if (!response.ok) throw new Error(`engine.wasm: the server answered ${response.status}`);
  // `compileStreaming` would refuse a host that gives the file the wrong media type.
  return WebAssembly.compile(await response.arrayBuffer());
}

function explainCrash(error: string): string {
  // Each browser has its own words for it.
  if (/call stack|too much recursion|stack overflow/i.test(error)) {
    return (
      "the program is nested too deeply for the browser's stack; " +
      "simplify it, or use the r16c command, which has a larger one"
    );
  }
  return `the compiler crashed, and will start afresh; your program is unharmed (${error})`;
}

interface Pending {
  resolve(json: string): void;
  reject(error: Error): void;
  onProgress?: (progress: Progress) => void;
}

export class Engine {
  private worker: Worker | null = null;
  private pending: Pending | null = null;

  constructor(private readonly module: WebAssembly.Module) {}

  /** Abandons any question that is still open. */
  async ask<Q extends Question>(
    question: Q,
    onProgress?: Pending["onProgress"],
  ): Promise<Answers[Q["kind"]]> {
    this.abandon();
    this.worker ??= this.startWorker();
    const json = await new Promise<string>((resolve, reject) => {
      this.pending = { resolve, reject, onProgress };
      this.send({ kind: "ask", question });
    });
    return JSON.parse(json);
  }

  /** Asks a run to end where it is. Its question is then answered as usual. */
  interrupt(): void {
    this.send({ kind: "interrupt" });
  }

  /** Ends the open question at once, whatever the worker is doing. */
  abandon(): void {
    if (this.pending) this.discardWorker(new Abandoned());
  }

  private send(message: ToWorker): void {
    this.worker?.postMessage(message);
  }

  private startWorker(): Worker {
    const worker = new Worker(partOfSite("worker.js"), { type: "module" });
    worker.onmessage = (event) => this.receive(event.data);
    worker.onerror = () => {
      this.discardWorker(new Error("cannot start worker.js; check the connection, and try again"));
    };
    worker.postMessage({ kind: "start", module: this.module } satisfies ToWorker);
    return worker;
  }

  private receive(message: FromWorker): void {
    if (message.kind === "progress") {
      this.pending?.onProgress?.(message.progress);
    } else if (message.kind === "answer") {
      this.pending?.resolve(message.json);
      this.pending = null;
    } else {
      this.discardWorker(new Error(explainCrash(message.error)));
    }
  }

  private discardWorker(reason: Error): void {
    this.worker?.terminate();
    this.worker = null;
    this.pending?.reject(reason);
    this.pending = null;
  }
}

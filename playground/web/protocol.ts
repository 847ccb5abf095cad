// What the page and a worker say to each other. The answers mirror the structs in `engine/`.

import type { Program } from "./program";

export interface Choices {
  targets: string[];
  levels: string[];
  allocators: string[];
  passes: { name: string; about: string }[];
}

/** Lines and columns count from 1, a column is a code point, and the end is just after the text. */
export interface Place {
  file: string;
  line: number;
  column: number;
  end_line: number;
  end_column: number;
}

export interface Message {
  severity: "error" | "warning" | "note";
  message: string;
  /** The main place comes first. */
  spans: (Place & { label: string })[];
  notes: string[];
  suggestions: { message: string; replacement: string | null; span: Place | null }[];
}

export interface Diagnostics {
  /** As the command prints them, with a terminal's colours. */
  report: string;
  messages: Message[];
}

export interface Compiled<T> extends Diagnostics {
  /** Null after an error. */
  product: T | null;
}

export type Ending =
  | { kind: "halted"; status: number }
  | { kind: "fault"; report: string }
  | { kind: "stopped"; report: string };

export interface Status {
  instructions: number;
  cycles: number;
  words: number;
  /** Null while the program runs. */
  ending: Ending | null;
  warning: string | null;
}

/** A run to play again, for its counts. */
export interface Replay {
  input: string;
  instructions: number;
  /** How many of them to play again, which is fewer for a long run. */
  counted: number;
  /** Null if it faulted, or was stopped. */
  status: number | null;
}

export type Question =
  | { kind: "choices" }
  | { kind: "assembly"; program: Program }
  | { kind: "ir"; program: Program }
  | { kind: "explain"; program: Program; replay: Replay | null }
  | { kind: "image"; program: Program; hasDebugInfo: boolean }
  | { kind: "run"; image: number[]; name: string; input: string };

/** The answer to each kind of question. */
export interface Answers {
  choices: Choices;
  assembly: Compiled<string>;
  ir: Compiled<string>;
  explain: Compiled<string>;
  image: Compiled<number[]>;
  run: Status;
}

export type ToWorker =
  | { kind: "start"; module: WebAssembly.Module }
  | { kind: "ask"; question: Question }
  | { kind: "interrupt" };

export interface Progress {
  /** What has been printed since the last report. */
  output: string;
  status: Status;
}

export type FromWorker =
  | { kind: "progress"; progress: Progress }
  | { kind: "answer"; json: string }
  | { kind: "crash"; error: string };

// The worker, which holds one instance of the engine and answers the page's questions with it.

import * as engine from "../generated/engine";
import type { FromWorker, Question, ToWorker } from "./protocol";

/** How long a run goes on between reports. A request to stop is heard only then. */
const STRETCH_MS = 50;
/** Few enough that even a checked run looks at the clock several times in a stretch. */
const INSTRUCTIONS_AT_ONCE = 100_000;

let started: Promise<unknown> | null = null;
let running: engine.Run | null = null;

function send(message: FromWorker): void {
  postMessage(message);
}

/** Gives the answer as JSON. */
async function answer(question: Question): Promise<string> {
  await started;
  switch (question.kind) {
    case "choices":
      return engine.choices();
    case "assembly":
      return engine.assembly(JSON.stringify(question.program));
    case "ir":
      return engine.ir(JSON.stringify(question.program));
    case "explain":
      return engine.explain(JSON.stringify(question.program), JSON.stringify(question.replay));
    case "image":
      return engine.image(JSON.stringify(question.program), question.hasDebugInfo);
    case "run":
      return runToEnd(
        new engine.Run(new Uint8Array(question.image), question.name, question.input),
      );
  }
}

async function runToEnd(run: engine.Run): Promise<string> {
  running = run;
  // A stretch may end in the middle of a character, which the decoder then holds back.
  const decoder = new TextDecoder();
  let goesOn = true;
  while (goesOn) {
    const deadline = performance.now() + STRETCH_MS;
    do {
      goesOn = run.advance(INSTRUCTIONS_AT_ONCE);
    } while (goesOn && performance.now() < deadline);

    const output = decoder.decode(run.takeOutput(), { stream: goesOn });
    send({ kind: "progress", progress: { output, status: JSON.parse(run.status()) } });
    await new Promise((resume) => setTimeout(resume));
  }
  const status = run.status();
  running = null;
  run.free();
  return status;
}

addEventListener("message", async ({ data }: MessageEvent<ToWorker>) => {
  try {
    if (data.kind === "start") {
      started = engine.default({ module_or_path: data.module });
    } else if (data.kind === "interrupt") {
      running?.interrupt();
    } else {
      send({ kind: "answer", json: await answer(data.question) });
    }
  } catch (error) {
    send({ kind: "crash", error: String(error) });
  }
});

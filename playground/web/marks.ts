// Turns the compiler's messages into the marks that CodeMirror draws in one file.

import type { Action, Diagnostic } from "@codemirror/lint";
import type { Text } from "@codemirror/state";
import type { Message, Place } from "./protocol";

/** The compiler counts code points, and CodeMirror counts UTF-16 units. */
function offsetOf(text: Text, lineNumber: number, column: number): number {
  if (lineNumber > text.lines) return text.length;
  const line = text.line(lineNumber);
  return line.from + [...line.text].slice(0, column - 1).join("").length;
}

function rangeOf(place: Place, text: Text): { from: number; to: number } {
  return {
    from: offsetOf(text, place.line, place.column),
    to: offsetOf(text, place.end_line, place.end_column),
  };
}

/** A button for each suggestion that replaces exactly the marked text, as a respelling does. */
function fixesFor(message: Message, marked: Place, text: Text): Action[] {
  const fixes: Action[] = [];
  const range = rangeOf(marked, text);
  for (const { replacement, span } of message.suggestions) {
    if (replacement === null || span?.file !== marked.file) continue;
    const replaced = rangeOf(span, text);
    if (replaced.from !== range.from || replaced.to !== range.to) continue;
    fixes.push({
      name: `Use ${replacement}`,
      apply: (view, from, to) => view.dispatch({ changes: { from, to, insert: replacement } }),
    });
  }
  return fixes;
}

export function marksFor(messages: Message[], fileName: string, text: Text): Diagnostic[] {
  const marks: Diagnostic[] = [];
  for (const message of messages) {
    const place = message.spans.find((span) => span.file === fileName);
    if (!place) continue;
    const help = message.suggestions.map((suggestion) => `help: ${suggestion.message}`);
    const lines = [message.message, place.label, ...message.notes, ...help];
    marks.push({
      ...rangeOf(place, text),
      severity: message.severity === "note" ? "info" : message.severity,
      message: lines.filter((line) => line !== "").join("\n"),
      actions: fixesFor(message, place, text),
    });
  }
  return marks;
}

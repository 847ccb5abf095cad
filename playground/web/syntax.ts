// Syntax colouring for C, assembly and IR. The colours themselves are in `style.css`.

import {
  HighlightStyle,
  StreamLanguage,
  type StringStream,
  syntaxHighlighting,
} from "@codemirror/language";
import { c } from "@codemirror/legacy-modes/mode/clike";
import type { Extension } from "@codemirror/state";
import { tags } from "@lezer/highlight";

export const colours = syntaxHighlighting(
  HighlightStyle.define([
    { tag: tags.comment, class: "comment" },
    { tag: [tags.keyword, tags.meta], class: "keyword" },
    { tag: [tags.typeName, tags.special(tags.variableName)], class: "type" },
    { tag: [tags.number, tags.atom], class: "number" },
    { tag: tags.string, class: "string" },
    { tag: [tags.labelName, tags.definition(tags.variableName)], class: "label" },
  ]),
);

/** Both assembly and IR have a label or one operation on each line, so one reader serves. */
function listingToken(stream: StringStream): string | null {
  const before = stream.string.slice(0, stream.pos);
  if (stream.eatSpace()) return null;
  if (stream.match(/^;.*/)) return "comment";
  if (stream.match(/^"(\\.|[^"\\])*"?|^'(\\.|[^'\\])'/)) return "string";
  if (stream.sol() && stream.match(/^[\w.$]+(?=(\(.*\))?:)/)) return "labelName";
  if (stream.match(/^%[\w.]+/)) return "variableName.special";
  if (stream.match(/^\d\w*/)) return "number";
  if (stream.match(/^[\w.$@]+/)) return /(^|[=:])\s*$/.test(before) ? "keyword" : null;
  stream.next();
  return null;
}

export const listingLanguage = StreamLanguage.define({
  token: listingToken,
  languageData: { commentTokens: { line: ";" } },
});

/** It only reads tokens. CodeMirror's full parser of C++ would add 30 KB to the download. */
const cLanguage = StreamLanguage.define(c);

export function languageOf(fileName: string): Extension {
  return /\.r?c$/.test(fileName) ? cLanguage : listingLanguage;
}

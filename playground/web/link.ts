// A link that holds a program: its JSON, gzipped, in base64 after the `#`.
//
// A browser sends no server what follows `#`. gzip ends in a checksum, so a link that has been cut
// short or altered is noticed, and never opens as a different program.

import * as v from "valibot";
import { Program } from "./program";

const PREFIX = "#program=";
/** Of the JSON. Any such program fits in the 2 MB that Chromium allows an address. */
const MOST_BYTES = 1_000_000;
const TOO_LARGE = "the program is over 1 MB, which is the most that a link holds";
const DAMAGED = "it is damaged or has been cut short; ask for the whole link again";

export async function fragmentFor(program: Program): Promise<string> {
  const json = new Blob([JSON.stringify(program)]);
  if (json.size > MOST_BYTES) throw new Error(TOO_LARGE);
  const packed = json.stream().pipeThrough(new CompressionStream("gzip"));
  return PREFIX + toBase64Url(new Uint8Array(await new Response(packed).arrayBuffer()));
}

export function holdsProgram(fragment: string): boolean {
  return fragment.startsWith(PREFIX);
}

export async function programIn(fragment: string): Promise<Program> {
  let json: unknown;
  try {
    json = JSON.parse(await unpack(fromBase64Url(fragment.slice(PREFIX.length))));
  } catch (error) {
    throw new Error(error instanceof RangeError ? TOO_LARGE : DAMAGED);
  }
  const checked = v.safeParse(Program, json, { message: "it does not hold a program" });
  if (!checked.success) throw new Error(checked.issues[0].message);
  return checked.output;
}

/** Gives up at the limit, since a short link can unpack to gigabytes. */
async function unpack(packed: Uint8Array<ArrayBuffer>): Promise<string> {
  const reader = new Blob([packed])
    .stream()
    .pipeThrough(new DecompressionStream("gzip"))
    .getReader();
  const chunks = [];
  let size = 0;
  for (let read = await reader.read(); !read.done; read = await reader.read()) {
    size += read.value.length;
    if (size > MOST_BYTES) {
      await reader.cancel();
      throw new RangeError();
    }
    chunks.push(read.value);
  }
  return new Blob(chunks).text();
}

/** Chat and mail programs leave `-` and `_` in a link alone, but not always `+`, `/` and `=`. */
function toBase64Url(bytes: Uint8Array): string {
  const binary = Array.from(bytes, (byte) => String.fromCharCode(byte)).join("");
  return btoa(binary).replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

function fromBase64Url(text: string): Uint8Array<ArrayBuffer> {
  const binary = atob(text.replaceAll("-", "+").replaceAll("_", "/"));
  return Uint8Array.from(binary, (character) => character.charCodeAt(0));
}

// Colours syntax, and gives each source line a band of colour that its instructions share.
//
// A language is one regular expression, whose groups are named after the classes in `listings.css`.

/** @typedef {[kind: string, text: string]} Piece */

/** The first kind that fits wins. @param {Record<string, RegExp>} kinds */
function language(kinds) {
  const groups = Object.entries(kinds).map(([kind, { source }]) => `(?<${kind}>${source})`);
  return new RegExp(groups.join("|"), "gm");
}

/** @param {string} words */
const anyWord = (words) => new RegExp(`\\b(?:${words.trim().split(/\s+/).join("|")})\\b`);

const QUOTED = /"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'/;

const C = language({
  comment: /\/\/.*|\/\*[\s\S]*?(?:\*\/|(?![\s\S]))/,
  string: new RegExp(`${QUOTED.source}|<[\\w/]+\\.h>`),
  directive: /^[ \t]*#[ \t]*\w+/,
  keyword: anyWord(`break case continue default do else for goto if return sizeof switch while
    asm auto const constexpr enum extern inline register restrict static struct typedef typeof
    union volatile static_assert _Alignas _Alignof _Generic _Noreturn _Static_assert
    __asm__ __attribute__`),
  type: anyWord("bool char double float int long short signed unsigned void _Bool \\w+_t"),
  number: /\b(?:\d[\w.']*|true\b|false\b|nullptr\b|NULL\b)/,
  symbol: /\b[A-Za-z_]\w*(?=\()/,
});

const IR = language({
  comment: /;.*/,
  string: QUOTED,
  value: /%(?:[^\s.,()%]+\.)?\d+/,
  symbol: /@[\w.$]+|\$[\w.]+/,
  label: /\bb\d+\b/,
  keyword: /(?<== |^ *)[A-Za-z][\w.]*(?![\w.]|(?:, [^=]*)? = )|\b(?:goto|else|among)\b/,
  register: /\[(?:cell \d+|argument \d+|swap)\]|\b(?!(?:into|from|at|cell|frame)\b)[A-Za-z]\w*/,
  number: /-?\b\d+\b/,
});

const assemblyLanguage = remembered((/** @type {Machine} */ { registers }) =>
  language({
    string: QUOTED,
    label: /^\S+:$|(?<=[ [])\.[\w.]+/,
    keyword: /^[\w.]+/,
    register: anyWord(registers.join(" ")),
    number: /-?\b\d\w*/,
    symbol: /[A-Za-z_][\w.$]*/,
  }),
);

/** Splits text into pieces. Those with no colour have the kind "". */
function piecesOf(/** @type {string} */ text, /** @type {RegExp} */ kinds) {
  /** @type {Piece[]} */
  const pieces = [];
  let done = 0;
  for (const { 0: found, index, groups = {} } of text.matchAll(kinds)) {
    const kind = Object.keys(groups).find((it) => groups[it] !== undefined) ?? "";
    pieces.push(["", text.slice(done, index)], [kind, found]);
    done = index + found.length;
  }
  pieces.push(["", text.slice(done)]);
  return pieces.filter(([, piece]) => piece);
}

/** A file's lines. It is split into pieces first, since a comment may run over several. */
const colouredLines = remembered((/** @type {number} */ file) => {
  const { name, text } = page.files[file];
  /** @type {Piece[][]} */
  const lines = [[]];
  for (const [kind, piece] of piecesOf(text.replace(/\n$/, ""), name.endsWith(".ir") ? IR : C)) {
    const [first, ...rest] = piece.split("\n");
    lines[lines.length - 1].push([kind, first]);
    for (const start of rest) lines.push([[kind, start]]);
  }
  return lines;
});

/** @param {Piece} piece */
const painted = ([kind, text]) => (kind ? element("span", kind, text) : text);

/** Neighbours are far apart, and none is the yellow of what is pointed at. */
const BAND_HUES = [250, 145, 20, 300, 195, 60, 345, 120];

/** The line that a place counts for. Code from the library counts for the line that called it. */
function bandLineOf(/** @type {number} */ place, /** @type {Explained} */ explained) {
  const isOwn = (/** @type {SourceLine} */ [file]) =>
    !page.files[file].isLibrary || file === fileOf(explained.place);
  return page.places[place][0].find(isOwn);
}

/** The hue of each line that has code in a function, at any stage. */
const bandsOf = remembered((/** @type {Explained} */ explained) => {
  const lines = [...placesOf(explained)]
    .map((it) => bandLineOf(it, explained))
    .filter((it) => !!it);
  lines.sort(([fileA, lineA], [fileB, lineB]) => fileA - fileB || lineA - lineB);
  const inOrder = [...new Set(lines.map(String))];
  return new Map(inOrder.map((line, index) => [line, BAND_HUES[index % BAND_HUES.length]]));
});

/** @template {HTMLElement | SVGElement} T @param {T} target @param {string} line */
function withBand(target, line) {
  const hue = bandsOf(shown.explained).get(line);
  if (hue !== undefined) {
    target.classList.add("banded");
    target.style.setProperty("--band-hue", String(hue));
  }
  return target;
}

/**
 * A row of a listing, with the band of its place.
 * @param {string} className @param {number} place @param {(Node | string)[]} cells
 * @param {Subject} [subject] What else it stands for.
 */
function rowFor(className, place, cells, subject) {
  const row = standsFor(element("div", `row ${className}`, ...cells), {
    places: [place],
    ...subject,
  });
  return withBand(row, String(bandLineOf(place, shown.explained)));
}

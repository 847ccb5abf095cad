// Makes the page's elements. Text reaches the page only as text nodes, never as markup.

/**
 * @typedef {object} Subject What something on the page stands for.
 * @property {string} [line] A source line.
 * @property {number[]} [places] Where its code came from.
 * @property {number} [extent] A place that it covers all of, as a node of the syntax tree does.
 * @property {number[]} [values] The SSA values that it is.
 * @property {Variable} [variable]
 * @property {AssemblyLine} [assembly]
 * @property {Machine} [machine] The one that the assembly is for.
 */

/** @type {WeakMap<Element, Subject>} */
const subjects = new WeakMap();

/** @param {string} id */
const part = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** @param {string} tag @param {string} className @param {...(Node | string)} children */
function element(tag, className, ...children) {
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(...children);
  return made;
}

/**
 * For more children than a call can take.
 * @param {string} className @param {(Node | string)[]} children
 */
function group(className, children, tag = "div") {
  const made = element(tag, className);
  for (const child of children) made.append(child);
  return made;
}

/** A longer listing comes in parts, and the browser lays out only those that are in sight. */
const MOST_ROWS_LAID_OUT = 1000;
/** The styles assume this number too. */
const ROWS_IN_A_PART = 100;

/** @param {string} className @param {Node[]} rows */
function listingOf(className, rows) {
  if (rows.length <= MOST_ROWS_LAID_OUT) return group(className, rows);
  const parts = [];
  for (let start = 0; start < rows.length; start += ROWS_IN_A_PART) {
    parts.push(group("part", rows.slice(start, start + ROWS_IN_A_PART)));
  }
  return group(className, parts);
}

/**
 * An SVG element.
 * @param {string} tag @param {Record<string, string | number>} attributes
 * @param {...(Node | string)} children
 */
function shape(tag, attributes, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, String(value));
  made.append(...children);
  return made;
}

/** @param {string} text @param {() => void} action @param {boolean} [isPressed] */
function button(text, action, isPressed) {
  const made = element("button", "", text);
  if (isPressed !== undefined) made.setAttribute("aria-pressed", String(isPressed));
  made.addEventListener("click", action);
  return made;
}

/** Puts new buttons in a row, and keeps the keyboard's focus there if it was there. */
function replaceButtons(/** @type {HTMLElement} */ row, /** @type {HTMLElement[]} */ buttons) {
  const hadFocus = row.contains(document.activeElement);
  row.replaceChildren(...buttons);
  if (hadFocus) buttons.find((it) => it.getAttribute("aria-pressed") === "true")?.focus();
}

/** Something that scrolls by itself. @param {string} label @param {...Node} children */
function pane(label, ...children) {
  const made = element("div", "pane", ...children);
  return Object.assign(made, { tabIndex: 0, role: "group", ariaLabel: label });
}

/** @param {...(Node | string)} children */
const paragraph = (...children) => element("p", "", ...children);

/** What a view says in place of a picture. @param {string} text */
const notice = (text) => element("p", "notice", text);

/**
 * Makes an element something to point at.
 * @template {Element} T @param {T} target @param {Subject} subject
 */
function standsFor(target, subject) {
  target.classList.add("subject");
  subjects.set(target, subject);
  return target;
}

/** Scrolls a pane to an element, unless that is in sight. */
function reveal(/** @type {Element} */ pane, /** @type {Element | null | undefined} */ target) {
  const frame = pane.getBoundingClientRect();
  const box = target?.getBoundingClientRect();
  if (box && (box.top < frame.top || box.bottom > frame.bottom)) {
    pane.scrollTop += box.top - frame.top - frame.height / 3;
  }
}

/** @param {number} count */
const numeral = (count) => count.toLocaleString("en");

/** @param {number} count @param {string} noun */
const counted = (count, noun) => `${numeral(count)} ${noun}${count === 1 ? "" : "s"}`;

/** How many names a list shows. */
const MOST_NAMES = 12;

/** @param {string[]} names */
function listed(names) {
  const more = names.length > MOST_NAMES ? ` and ${names.length - MOST_NAMES} more` : "";
  return names.slice(0, MOST_NAMES).join(", ") + more;
}

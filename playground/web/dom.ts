// Small helpers for the page's elements. Text only ever goes in as text, and never as HTML.

/** The element of `index.html` that has this id and this class. */
export function part<T extends HTMLElement>(id: string, type: new () => T): T {
  const found = document.getElementById(id);
  if (!(found instanceof type)) throw new Error(`the page has no ${type.name} #${id}`);
  return found;
}

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  className: string,
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const made = document.createElement(tag);
  made.className = className;
  made.append(...children);
  return made;
}

export function button(
  className: string,
  action: () => void,
  ...children: (Node | string)[]
): HTMLButtonElement {
  const made = element("button", className, ...children);
  made.type = "button";
  made.addEventListener("click", action);
  return made;
}

export function onClick(id: string, action: () => void): void {
  part(id, HTMLButtonElement).addEventListener("click", action);
}

/** For a button whose text is only a sign. */
export function labelled(control: HTMLElement, label: string): HTMLElement {
  control.title = label;
  control.ariaLabel = label;
  return control;
}

/** Shows a problem at the top of the page, until it is dismissed. */
export function showNotice(text: string): void {
  part("notice-text", HTMLElement).textContent = text;
  part("notice", HTMLElement).hidden = false;
}

export function hideNotice(): void {
  part("notice", HTMLElement).hidden = true;
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

export function download(name: string, content: Blob): void {
  const link = element("a", "");
  link.download = name;
  link.href = URL.createObjectURL(content);
  link.click();
  URL.revokeObjectURL(link.href);
}

/** Such as "1 word" or "2,708 words", with a space that no line breaks at. */
export function counted(number: number, noun: string): string {
  return `${number.toLocaleString("en")}\u00a0${noun}${number === 1 ? "" : "s"}`;
}

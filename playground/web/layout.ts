// The two buttons that give one pane more room. Each sets a class that `style.css` acts on.

import { onClick, part } from "./dom";

/** The id of the button, and the name of the class. */
type Layout = "full-width" | "taller";

const work = part("work", HTMLElement);

export function setLayout(layout: Layout, isOn: boolean): void {
  work.classList.toggle(layout, isOn);
  part(layout, HTMLButtonElement).ariaPressed = String(isOn);
}

export function connectLayoutButtons(): void {
  for (const layout of ["full-width", "taller"] as const) {
    onClick(layout, () => setLayout(layout, !work.classList.contains(layout)));
  }
}

// The controls for the machine, the level, the allocator, the passes and the checked run.

import { element, onClick, part } from "./dom";
import type { Settings } from "./program";
import type { Choices } from "./protocol";

const target = part("target", HTMLSelectElement);
const level = part("level", HTMLSelectElement);
const allocator = part("allocator", HTMLSelectElement);
const checked = part("checked", HTMLInputElement);
const ownPasses = part("own-passes", HTMLInputElement);
const passList = part("pass-list", HTMLElement);

function passBoxes(): HTMLInputElement[] {
  return [...passList.querySelectorAll("input")];
}

export function connectSettings(choices: Choices, changed: () => void): void {
  target.append(...choices.targets.map((name) => new Option(name)));
  level.append(...choices.levels.map((name) => new Option(`-O${name}`, name)));
  allocator.append(...choices.allocators.map((name) => new Option(name)));
  for (const { name, about } of choices.passes) {
    const box = element("input", "");
    box.type = "checkbox";
    box.value = name;
    passList.append(
      element("label", "", box, element("code", "", name), element("span", "", about)),
    );
  }

  const update = () => {
    summarisePasses();
    changed();
  };
  part("settings", HTMLElement).addEventListener("input", update);
  onClick("reset-passes", () => {
    showSettings({ ...readSettings(), passes: null, disabledPasses: [] });
    changed();
  });
}

export function readSettings(): Settings {
  const passes = ownPasses.value.split(/[\s,]+/).filter((name) => name !== "");
  const disabled = passBoxes().filter((box) => !box.checked);
  return {
    target: target.value,
    level: level.value,
    allocator: allocator.value,
    passes: passes.length > 0 ? passes : null,
    disabledPasses: disabled.map((box) => box.value),
    isChecked: checked.checked,
  };
}

export function showSettings(settings: Settings): void {
  choose(target, settings.target);
  choose(level, settings.level);
  choose(allocator, settings.allocator);
  checked.checked = settings.isChecked;
  ownPasses.value = settings.passes?.join(", ") ?? "";
  for (const box of passBoxes()) box.checked = !settings.disabledPasses.includes(box.value);
  summarisePasses();
}

/** A link from another version may name what this one lacks. The engine will then say so. */
function choose(menu: HTMLSelectElement, value: string): void {
  menu.querySelector(".unknown")?.remove();
  if (![...menu.options].some((option) => option.value === value)) {
    menu.append(element("option", "unknown", value));
  }
  menu.value = value;
}

/** The list is usually closed, so its button shows whether anything in it has been changed. */
function summarisePasses(): void {
  const { passes, disabledPasses } = readSettings();
  const changes = [];
  if (passes) changes.push("your list");
  if (disabledPasses.length > 0) changes.push(`${disabledPasses.length} off`);
  const summary = changes.length > 0 ? `Passes: ${changes.join(", ")}` : "Passes";
  part("passes-button", HTMLButtonElement).textContent = summary;
}

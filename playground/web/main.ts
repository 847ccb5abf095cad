// Starts the playground, and connects its parts.
//
// The editor, the settings and the input box hold the program between them. After any change it is
// read from them afresh, saved, and handed to the views.

import { hideNotice, messageOf, onClick, part, showNotice } from "./dom";
import { Editor } from "./editor";
import { Engine, loadModule } from "./engine";
import { downloadImage, shareLink } from "./exports";
import { Keeper } from "./keeper";
import { connectLayoutButtons, setLayout } from "./layout";
import { holdsProgram, programIn } from "./link";
import { connectMenu, firstDraft } from "./menu";
import { commandFor, nameOf, type Program } from "./program";
import type { Choices } from "./protocol";
import { Runner } from "./runner";
import { connectSettings, readSettings, showSettings } from "./settings";
import { type Draft, lastDraft } from "./shelf";
import { connectFileButtons, drawTabs } from "./tabs";
import { Views } from "./views";

const input = part("input", HTMLTextAreaElement);

class Playground {
  private readonly editor: Editor;
  private readonly views: Views;
  private readonly runner: Runner;
  private readonly keeper: Keeper;

  /** Each job has a worker of its own, so the assembly follows typing even during a run. */
  constructor(module: WebAssembly.Module, viewEngine: Engine, choices: Choices) {
    this.editor = new Editor(part("editor", HTMLElement), {
      edited: () => this.changed(),
      cursorMoved: (cursor) => this.views.pointAt(cursor),
      tabsChanged: () => drawTabs(this.editor),
    });
    this.views = new Views(viewEngine, this.editor);
    this.runner = new Runner(new Engine(module), this.editor);
    const downloadEngine = new Engine(module);

    connectLayoutButtons();
    connectFileButtons(this.editor);
    connectSettings(choices, () => this.changed());
    connectMenu((draft) => this.open(draft));
    input.addEventListener("input", () => this.changed());
    onClick("run", () => this.runOrStop());
    onClick("share", () => shareLink(this.program()));
    onClick("download", () => downloadImage(this.program(), downloadEngine));
    addEventListener("hashchange", () => this.openLink());
    // While capturing, since the editor has a use of its own for the key.
    addEventListener("keydown", (event) => this.runOnControlEnter(event), { capture: true });

    const draft = lastDraft() ?? firstDraft();
    this.keeper = new Keeper(draft);
    this.open(draft);
  }

  /** Opens the program in the page's address, if there is one. It is never run unasked. */
  async openLink(): Promise<void> {
    const fragment = location.hash;
    if (!holdsProgram(fragment)) return;
    // Otherwise a reload would show the link's program, and not the edits made since.
    history.replaceState(null, "", location.pathname + location.search);
    try {
      this.open({ program: await programIn(fragment), saved: null });
    } catch (error) {
      showNotice(`Cannot open the link: ${messageOf(error)}.`);
    }
  }

  private program(): Program {
    return { files: this.editor.files(), input: input.value, settings: readSettings() };
  }

  private open(draft: Draft): void {
    if (!this.keeper.switchTo(draft)) return;
    hideNotice();
    this.runner.clear();
    this.views.clear();
    this.editor.load(draft.program.files);
    input.value = draft.program.input;
    showSettings(draft.program.settings);
    this.show(this.program());
  }

  private changed(): void {
    const program = this.program();
    this.show(program);
    this.keeper.record(program);
  }

  private show(program: Program): void {
    this.views.follow(program);
    part("command", HTMLElement).textContent = commandFor(program);
    document.title = `${nameOf(program)} · r16c playground`;
  }

  private async runOrStop(): Promise<void> {
    if (!this.runner.isIdle()) return this.runner.stop();
    // In a narrow window the pane may be further down the page.
    part("console", HTMLElement).scrollIntoView({ block: "nearest" });
    const finished = await this.runner.run(this.program());
    if (finished) this.views.addCounts(finished);
    // A report must not stay hidden behind the explain page.
    if (this.runner.hasReport()) setLayout("full-width", false);
  }

  private runOnControlEnter(event: KeyboardEvent): void {
    if (event.key !== "Enter" || !(event.ctrlKey || event.metaKey)) return;
    event.preventDefault();
    event.stopPropagation();
    if (!event.repeat) void this.runOrStop();
  }
}

onClick("dismiss", hideNotice);
const loading = part("loading", HTMLElement);
try {
  loading.textContent = "Loading the compiler…";
  const module = await loadModule();
  const engine = new Engine(module);
  const playground = new Playground(module, engine, await engine.ask({ kind: "choices" }));
  await playground.openLink();
  document.body.classList.remove("loading");
} catch (error) {
  loading.textContent = `Cannot load the compiler: ${messageOf(error)}. Reload to try again.`;
}

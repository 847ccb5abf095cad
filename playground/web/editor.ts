// The editor. One CodeMirror view shows one file at a time, and each file keeps a state of its own,
// with its text, cursor, undo history and marks.

import { closeBrackets, closeBracketsKeymap } from "@codemirror/autocomplete";
import { defaultKeymap, history, historyKeymap, indentWithTab } from "@codemirror/commands";
import { bracketMatching, indentOnInput, indentUnit } from "@codemirror/language";
import { lintGutter, lintKeymap, setDiagnostics } from "@codemirror/lint";
import { searchKeymap } from "@codemirror/search";
import { Compartment, EditorState, type TransactionSpec } from "@codemirror/state";
import {
  EditorView,
  highlightActiveLine,
  keymap,
  lineNumbers,
  type ViewUpdate,
} from "@codemirror/view";
import { marksFor } from "./marks";
import type { SourceFile } from "./program";
import type { Message } from "./protocol";
import { colours, languageOf } from "./syntax";

const EDITING = [
  lintGutter(),
  lineNumbers(),
  highlightActiveLine(),
  history(),
  indentUnit.of("    "),
  indentOnInput(),
  bracketMatching(),
  closeBrackets(),
  colours,
  EditorView.lineWrapping,
  keymap.of([
    ...closeBracketsKeymap,
    ...defaultKeymap,
    ...historyKeymap,
    ...searchKeymap,
    ...lintKeymap,
    indentWithTab,
  ]),
  EditorView.contentAttributes.of({ "aria-label": "Source" }),
];

/** The part of a state that changes when its file is renamed. */
const language = new Compartment();

interface OpenFile {
  name: string;
  state: EditorState;
  hasErrors: boolean;
}

export interface SourceLine {
  file: string;
  line: number;
}

export interface EditorListener {
  /** The user has changed a text, or the list of files. */
  edited(): void;
  cursorMoved(to: SourceLine): void;
  /** What `tabs` gives has changed. */
  tabsChanged(): void;
}

export class Editor {
  private readonly view: EditorView;
  private open: OpenFile[] = [];
  private shown: OpenFile | null = null;

  constructor(
    parent: HTMLElement,
    private readonly listener: EditorListener,
  ) {
    this.view = new EditorView({ parent });
  }

  files(): SourceFile[] {
    return this.open.map(({ name, state }) => ({ name, text: state.doc.toString() }));
  }

  tabs(): { name: string; isShown: boolean; hasErrors: boolean }[] {
    return this.open.map((file) => ({
      name: file.name,
      isShown: file === this.shown,
      hasErrors: file.hasErrors,
    }));
  }

  load(files: SourceFile[]): void {
    this.open = files.map((file) => this.openFile(file));
    this.show(this.open[0]);
  }

  add(name: string): void {
    const file = this.openFile({ name, text: "" });
    this.open.push(file);
    this.show(file);
    this.view.focus();
    this.listener.edited();
  }

  renameShown(name: string): void {
    if (!this.shown) return;
    this.shown.name = name;
    this.view.dispatch({ effects: language.reconfigure(languageOf(name)) });
    this.listener.tabsChanged();
    this.listener.edited();
  }

  removeShown(): void {
    this.open = this.open.filter((file) => file !== this.shown);
    this.show(this.open[0]);
    this.listener.edited();
  }

  showFile(name: string): void {
    this.show(this.open.find((file) => file.name === name));
    this.view.focus();
  }

  goTo({ file, line }: SourceLine): void {
    this.showFile(file);
    const text = this.view.state.doc;
    const anchor = text.line(Math.max(1, Math.min(line, text.lines))).from;
    const effects = EditorView.scrollIntoView(anchor, { y: "center" });
    this.view.dispatch({ selection: { anchor }, effects });
  }

  /** The messages must be about the text as it is now. */
  mark(messages: Message[]): void {
    for (const file of this.open) {
      const marks = marksFor(messages, file.name, file.state.doc);
      file.hasErrors = marks.some((mark) => mark.severity === "error");
      this.change(file, setDiagnostics(file.state, marks));
    }
    this.listener.tabsChanged();
  }

  private change(file: OpenFile, change: TransactionSpec): void {
    if (file === this.shown) this.view.dispatch(change);
    else file.state = file.state.update(change).state;
  }

  private openFile({ name, text }: SourceFile): OpenFile {
    const extensions = [
      EDITING,
      language.of(languageOf(name)),
      EditorView.updateListener.of((update) => this.follow(update)),
    ];
    return { name, state: EditorState.create({ doc: text, extensions }), hasErrors: false };
  }

  private show(file: OpenFile | undefined): void {
    if (!file || file === this.shown) return;
    this.shown = file;
    this.view.setState(file.state);
    const cursor = file.state.selection.main.head;
    this.view.dispatch({ effects: EditorView.scrollIntoView(cursor, { y: "center" }) });
    this.listener.tabsChanged();
    this.reportCursor(file);
  }

  private follow(update: ViewUpdate): void {
    if (!this.shown) return;
    this.shown.state = update.state;
    if (update.docChanged) this.listener.edited();
    if (update.docChanged || update.selectionSet) this.reportCursor(this.shown);
  }

  private reportCursor({ name, state }: OpenFile): void {
    const line = state.doc.lineAt(state.selection.main.head).number;
    this.listener.cursorMoved({ file: name, line });
  }
}

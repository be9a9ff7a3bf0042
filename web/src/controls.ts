/** The knobs, and the registers one step further in, from the device's own list. */

import { attempt, find, make, on } from "./dom.js";
import type { Control, Request } from "./protocol.js";

type Change = (request: Request) => Promise<void>;

function editorOf({ editor }: Control): HTMLInputElement | HTMLSelectElement {
  switch (editor.kind) {
    case "slider":
      return make("input", { type: "range", min: `${editor.least}`, max: `${editor.most}`, step: `${editor.step}` });
    case "menu":
      return make("select", {}, ...editor.choices.map(({ name }) => new Option(name)));
    case "switch":
      return make("input", { type: "checkbox" });
    case "text":
      return make("input", { type: "text", spellcheck: false });
  }
}

/** One control's elements. */
class Row {
  readonly element: HTMLElement;
  readonly words: string;
  private readonly editor: HTMLInputElement | HTMLSelectElement;
  private readonly value = make("output", { ariaLive: "off" });
  private readonly meaning = make("small", {});
  /** Whether a change is on its way. A slider that is dragged meanwhile sends only its last place. */
  private isSending = false;
  private isStale = false;
  /** Whether its text has been refused. That stays for the user to mend. */
  private isRefused = false;

  private text = "";

  constructor(control: Control, change: Change) {
    const { group, name, title, address, isInFront } = control;
    const send = (value: string | null): Promise<void> => change({ kind: "set", name, value });
    const editor = (this.editor = Object.assign(editorOf(control), { id: `${group} ${name}`.replaceAll(" ", "-") }));
    const flush = async (): Promise<void> => {
      this.isStale = true;
      if (this.isSending) return;
      while (this.isStale) {
        [this.isSending, this.isStale] = [true, false];
        this.isRefused = editor.type === "text";
        await send(editor.type === "checkbox" ? `${editor.checked}` : editor.value).finally(() => (this.isSending = false));
        this.isRefused = false;
      }
    };
    editor.addEventListener(editor.type === "text" ? "change" : "input", () => attempt(flush));
    const reset = make("button", { ariaLabel: `Reset ${title}` }, "Reset");
    reset.onclick = () => {
      editor.focus();
      this.isRefused = false;
      attempt(() => send(null));
    };
    const label = make("label", { htmlFor: editor.id }, title, " ", make("small", {}, isInFront ? "" : [name, address].filter(Boolean).join(", ")));
    this.element = make("div", { className: "control" }, label, reset, this.value, this.meaning, editor);
    this.words = `${name} ${title} ${address} ${control.meaning} ${group}`.toLowerCase();
  }

  show({ editor: shape, level, text, meaning, isChanged, isIdle, isOfSound, isInFront, group }: Control, hasSound: boolean): void {
    this.element.classList.toggle("dead", isInFront && !isChanged && (isIdle || (isOfSound && !hasSound)));
    this.element.classList.toggle("changed", isChanged);
    this.value.textContent = shape.kind === "text" ? "" : text;
    this.meaning.textContent = meaning;
    this.meaning.hidden = group === "knobs" && !isIdle;
    Object.assign(this.editor, { title: meaning, disabled: isIdle && !isChanged });
    this.isRefused &&= this.isSending || text === this.text;
    this.text = text;
    if (this.isStale || this.isRefused) return;
    if (shape.kind === "switch") (this.editor as HTMLInputElement).checked = level !== 0;
    else if (shape.kind === "menu") this.editor.value = shape.choices.filter((choice) => choice.level <= level).at(-1)?.name ?? "";
    else this.editor.value = shape.kind === "text" ? text : `${level}`;
  }
}

export class Controls {
  private rows: Row[] = [];
  /** What the rows were made for. */
  private shape = "";

  constructor(private readonly change: Change) {
    on("search", () => this.filter());
  }

  /** Shows some controls. A plain one that would do nothing is left out, as are those of the sound while there is none. */
  show(controls: Control[], hasSound: boolean): void {
    const shape = JSON.stringify(controls.map(({ group, name, editor }) => [group, name, editor]));
    if (shape !== this.shape) this.build(controls);
    this.shape = shape;
    controls.forEach((control, index) => this.rows[index]?.show(control, hasSound));
  }

  private build(controls: Control[]): void {
    const [front, registers] = [find("front", HTMLElement), find("registers", HTMLElement)];
    [front, registers].forEach((list) => list.replaceChildren());
    this.rows = controls.map((control, index) => {
      const [list, row] = [control.isInFront ? front : registers, new Row(control, this.change)];
      if (control.group !== controls[index - 1]?.group) list.append(make("section", {}, make("h2", {}, control.group)));
      list.lastElementChild?.append(row.element);
      return row;
    });
    this.filter();
  }

  private filter(): void {
    const [registers, wanted] = [find("registers", HTMLElement), find("search", HTMLInputElement).value.toLowerCase().split(" ")];
    for (const { element, words } of this.rows) {
      element.hidden = registers.contains(element) && !wanted.every((word) => words.includes(word));
    }
    registers.querySelectorAll("section").forEach((group) => (group.hidden = !group.querySelector(".control:not([hidden])")));
  }
}

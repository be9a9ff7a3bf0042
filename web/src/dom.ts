/** Finding and making elements, and telling the user. */

import { causeOf } from "./protocol.js";

export function find<T extends HTMLElement>(id: string, kind: new () => T): T {
  const element = document.getElementById(id);
  if (!(element instanceof kind)) throw new Error(`index.html has no ${id}`);
  return element;
}

/** Makes an element. A child that is a string stays text. */
export function make<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]>,
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

export function contextOf(canvas: HTMLCanvasElement): CanvasRenderingContext2D {
  const context = canvas.getContext("2d");
  if (!context) throw new Error("this browser cannot draw");
  return context;
}

/** What the sentence that is showing is about. */
let shownTopic = "";

/** Hides the sentence that is showing, if it is about something whose cause has gone. */
export function unsay(topic: string): void {
  if (topic === shownTopic) say();
}

/** Shows a sentence over the picture, or with none, hides the last. */
export function say(text = "", topic = ""): void {
  shownTopic = topic;
  // A message may begin with a name that users type, such as vhs, which keeps its case.
  const sentence = text.replace(/^(the|this|it|unknown|cannot|an?) /, (word) => word.charAt(0).toUpperCase() + word.slice(1)).replace(/([^. ])$/, "$1.");
  find("notice-text", HTMLElement).textContent = sentence;
  find("notice", HTMLElement).hidden = !text;
}

/** Does some work, and tells the user why if it fails. */
export function attempt(work: () => unknown): void {
  (async () => await work())().catch((error: unknown) => say(causeOf(error)));
}

/** Does some work whenever the user presses a button, or changes a menu or a slider. */
export function on(id: string, work: (value: string) => unknown): void {
  const element = find(id, HTMLElement) as HTMLButtonElement | HTMLInputElement | HTMLSelectElement;
  element.addEventListener(element instanceof HTMLButtonElement ? "click" : "input", () => attempt(() => work(element.value)));
}

/** A time as minutes and seconds, with a tenth of a second unless it is rough. */
export function clockText(seconds: number, isRough = false): string {
  const tenths = Math.round(seconds * 10);
  const text = `${Math.floor(tenths / 600)}:${`${tenths % 600}`.padStart(3, "0")}`;
  return text.slice(0, -1) + (isRough ? "" : `.${text.slice(-1)}`);
}

export function sleep(ms: number): Promise<void> {
  return new Promise((wake) => setTimeout(wake, ms));
}

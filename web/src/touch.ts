/** Keeps a slider still while a finger only scrolls across it. */

/** A finger that has moved sideways by this many pixels is dragging. */
const DRAG = 8;

export function guardSliders(): void {
  let held: { slider: HTMLInputElement; value: string; x: number; y: number; isScrolling: boolean } | undefined;
  const release = (): void => {
    const slider = held?.isScrolling ? undefined : held?.slider;
    held = undefined;
    slider?.dispatchEvent(new Event("input", { bubbles: true }));
  };
  const keep = (): void => {
    if (held?.isScrolling) held.slider.value = held.value;
  };
  addEventListener("pointerdown", ({ target, pointerType, clientX: x, clientY: y }) => {
    const isSlider = pointerType === "touch" && target instanceof HTMLInputElement && target.type === "range";
    held = isSlider ? { slider: target, value: target.value, x, y, isScrolling: false } : undefined;
  }, true);
  addEventListener("pointermove", ({ clientX, clientY }) => {
    if (held && Math.abs(clientX - held.x) > Math.max(DRAG, Math.abs(clientY - held.y))) release();
  });
  // The browser takes the finger over once it scrolls.
  addEventListener("pointercancel", () => {
    if (held) held.isScrolling = true;
    keep();
  });
  addEventListener("input", (event) => {
    if (event.target !== held?.slider) return;
    event.stopPropagation();
    keep();
  }, true);
  ["touchend", "touchcancel"].forEach((kind) => addEventListener(kind, release));
}

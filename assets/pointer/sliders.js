// Sliders. A move goes to the link and not through Dash, where it would cost a whole frame.

import { byId, rounded, setAttribute, spelt } from "../dom.js";
import { all, on, put } from "../page/dash.js";
import { isApplied } from "../page/forms.js";
import * as link from "../page/link.js";
import { isScrolling, mayBeScrolling } from "./scrolling.js";

const STOPS = 100; // at least, along a track
const SLIDER = "[data-parameter] input[type=range]";
/** @type {Record<string, number>} */
const KEY_STEPS = { ArrowRight: 1, ArrowUp: 1, ArrowLeft: -1, ArrowDown: -1, PageUp: 10, PageDown: -10 };
let told = "";

export function connectSliders() {
  for (const name of ["input", "change", "focusout", "keypress"]) {
    byId("whole").addEventListener(
      name,
      (/** @type {any} */ event) => event.target.type === "range" && event.stopPropagation(),
    );
  }
  /** @type {(() => void) | null} Of a finger that has come down on a track, if it turns out to be a tap. */
  let tap = null;
  on("input", SLIDER, (slider) => {
    const { valueAsNumber } = slider;
    tap = mayBeScrolling() ? () => set(slider, valueAsNumber) : null;
    if (tap) showSliders();
    else set(slider, valueAsNumber);
  });
  on("touchend", SLIDER, () => {
    if (!isScrolling()) tap?.();
    tap = null;
    link.endGesture();
  });
  on("change", SLIDER, link.endGesture);
  on("keyup", SLIDER, link.endGesture);
  on("keydown", SLIDER, (slider, event) => {
    // A number that is typed at a slider goes into its box.
    if (/^[\d.,-]$/.test(event.key) && !event.ctrlKey && !event.metaKey && !event.altKey) {
      boxOf(slider).focus();
      boxOf(slider).select();
    }
    if (!KEY_STEPS[event.key] || event.defaultPrevented || isLogarithmic(slider)) return;
    event.preventDefault();
    set(slider, Number(link.get(keyOf(slider))) + KEY_STEPS[event.key] * stepOf(slider));
  });
  link.subscribe(showSliders);
}

/** Puts each slider and its box at the link's value. */
export function showSliders() {
  for (const slider of /** @type {HTMLInputElement[]} */ (all(SLIDER))) {
    const text = link.get(keyOf(slider)) || (rowOf(slider).dataset.value ?? "");
    const value = isLogarithmic(slider) ? Math.log10(Number(text)) : Number(text);
    // Rounding on a logarithmic track would hold its thumb against the arrow keys.
    const own = isLogarithmic(slider) && slider === document.activeElement;
    if (slider.valueAsNumber !== value && !own) slider.valueAsNumber = value;
    if (slider.ariaValueText === text) continue;
    setAttribute(slider, "aria-valuetext", text);
    if (isApplied(boxOf(slider)) || boxOf(slider) !== document.activeElement) boxOf(slider).value = text;
  }
}

/** So that the server leaves each track as it is, while its value stays on it. */
export function tellSpans() {
  const spans = all("[data-span]").map((row) => {
    const { valueAsNumber, min, max } = /** @type {HTMLInputElement} */ (all(SLIDER, row)[0]);
    return [row.dataset.span, [valueAsNumber, Number(min), Number(max)]];
  });
  if (told !== (told = JSON.stringify(spans))) put("spans", Object.fromEntries(spans));
}

/** @type {(slider: HTMLInputElement, value: number) => void} */
function set(slider, value) {
  const [low, high] = [Number(slider.min), Number(slider.max)];
  const round = value <= low ? low : Math.min(Math.max(Number(rounded(value, stepOf(slider))), low), high);
  link.edit(
    { [keyOf(slider)]: spelt(isLogarithmic(slider) ? Number((10 ** value).toPrecision(2)) : round) },
    keyOf(slider),
  );
}

/** @type {(slider: HTMLElement) => HTMLElement} */
const rowOf = (slider) => slider.closest("[data-parameter]") ?? slider;
/** @type {(slider: HTMLElement) => HTMLInputElement} */
const boxOf = (slider) => /** @type {HTMLInputElement} */ (all("input[type=text]", rowOf(slider))[0]);
/** @type {(slider: HTMLElement) => string} */
const keyOf = (slider) => rowOf(slider).dataset.parameter ?? "";
/** @type {(slider: HTMLElement) => boolean} */
const isLogarithmic = (slider) => rowOf(slider).dataset.scale === "log";
/** @type {(slider: HTMLInputElement) => number} */
const stepOf = ({ min, max }) => 10 ** Math.floor(Math.log10((Number(max) - Number(min)) / STOPS));

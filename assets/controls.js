// The presets and the sliders of a model.

import { connectBox, showValue } from "./boxes.js";
import { byId, rounded, setAttribute, setText } from "./dom.js";
import { choosePreset, panel } from "./model.js";
import * as store from "./store.js";

const STOPS = 100; // at least, along a slider
const OWN_VALUES = "Your own values. Choose a preset to return to a textbook case.";
const OWN_EQUATIONS = "Any name that is not a variable gets a slider. Write 2xy, x², α or alpha.";
const KEY_STEPS = { ArrowRight: 1, ArrowUp: 1, ArrowLeft: -1, ArrowDown: -1, PageUp: 10, PageDown: -10 };

/** Builds the controls, and returns the function that brings them up to date. */
export function buildControls() {
  const { controls, presets, parameters, signed } = panel();
  const root = byId("controls");
  root.innerHTML = controls;
  const sliders = [...root.querySelectorAll("[data-parameter]")].map((row) => new Slider(row));
  const buttons = [...root.querySelectorAll("[data-preset]")];
  buttons.forEach((button, i) => button.addEventListener("click", () => choosePreset(presets[i])));

  return () => {
    const active = presets.findIndex(({ pairs }) =>
      ["equations", ...parameters].every((key) => pairs[key] === store.get(key)),
    );
    for (const slider of sliders) slider.update(active >= 0);
    buttons.forEach((button, i) => setAttribute(button, "aria-pressed", i === active));
    setText(byId("caption"), presets[active]?.caption ?? (signed ? OWN_EQUATIONS : OWN_VALUES));
  };
}

class Slider {
  #value = null;

  constructor(row) {
    this.name = row.dataset.parameter;
    this.usual = [Number(row.dataset.low), Number(row.dataset.high)];
    // A system may be on a far smaller scale than the track is made for, above all one that has
    // come from another notation into coefficients of either sign.
    const [size, reach] = [Math.abs(store.get(this.name)), Math.max(...this.usual.map(Math.abs))];
    if (size && size < reach / (this.usual[0] * this.usual[1] < 0 ? 40 : 400)) {
      const shrink = 10 ** Math.ceil(Math.log10(size / reach));
      this.usual = this.usual.map((end) => Number((end * shrink).toPrecision(3)));
    }
    [this.box, this.range] = row.querySelectorAll("input");
    this.largest = Number(row.dataset.largest);
    connectBox(this.box, this.name);
    this.range.addEventListener("input", () => this.#set(this.range.valueAsNumber));
    this.range.addEventListener("change", store.endGesture);
    this.range.addEventListener("keyup", store.endGesture);
    this.range.addEventListener("keydown", (event) => {
      if (!KEY_STEPS[event.key]) return;
      event.preventDefault();
      this.#set(Number(store.get(this.name)) + KEY_STEPS[event.key] * this.#step);
    });
  }

  /** Shows the store's value. One that came from elsewhere gets a track that suits it. */
  update(ofPreset) {
    const text = store.get(this.name);
    const value = Number(text);
    if (value !== this.#value) {
      const cramped = ofPreset && this.usual[0] > 0 && value < this.usual[1] / 12;
      const [low, high] = this.usual.map((end) => (cramped ? Number((end / 10).toPrecision(3)) : end));
      const roomy = Math.sign(value) * Math.min(Math.abs((2 * value).toPrecision(1)), this.largest);
      [this.range.min, this.range.max] = [value < low ? Math.min(roomy, value) : low, value > high ? roomy : high];
      this.#value = value;
    }
    if (this.range.valueAsNumber !== value) this.range.value = value;
    setAttribute(this.range, "aria-valuetext", text);
    showValue(this.box, text);
  }

  get #ends() {
    return [Number(this.range.min), Number(this.range.max)];
  }

  get #step() {
    const [low, high] = this.#ends;
    return 10 ** Math.floor(Math.log10((high - low) / STOPS));
  }

  /** The track has no steps of its own, or it would snap a typed value. */
  #set(value) {
    const [low, high] = this.#ends;
    const round = Number(rounded(value, this.#step));
    this.#value = value <= low ? low : Math.min(Math.max(round, low), high);
    store.edit({ [this.name]: String(this.#value).replace("e+", "e") }, this.name);
  }
}

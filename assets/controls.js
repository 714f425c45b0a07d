// The presets and the sliders of a model.

import { connectBox, showValue } from "./boxes.js";
import { byId, rounded, setAttribute, setText, spelt } from "./dom.js";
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

/**
 * The ends of a track, made smaller by powers of ten for a value that would be lost at its start.
 * A preset's value is known to be of the right size, so it need not be as far off.
 */
function shrunk(ends, value, ofPreset) {
  const share = Math.abs(value) / Math.max(...ends.map(Math.abs));
  const least = ofPreset && ends[0] > 0 ? 1 / 12 : ends[0] * ends[1] < 0 ? 1 / 40 : 1 / 400;
  const factor = share && share < least ? 10 ** Math.ceil(Math.log10(share)) : 1;
  return ends.map((end) => Number((end * factor).toPrecision(3)));
}

class Slider {
  #value = null;

  constructor(row) {
    this.name = row.dataset.parameter;
    this.declared = [Number(row.dataset.low), Number(row.dataset.high)];
    this.usual = shrunk(this.declared, Number(store.get(this.name)), false);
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
      const [low, high] = ofPreset ? shrunk(this.declared, value, true) : this.usual;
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
    store.edit({ [this.name]: spelt(this.#value) }, this.name);
  }
}

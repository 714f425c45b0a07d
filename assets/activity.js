// The panel of an activity. The server writes it, and its buttons say what they do.

import { connectBox, showValue } from "./boxes.js";
import { byId, patchHtml, setAttribute, spelt } from "./dom.js";
import { notify } from "./messages.js";
import { change, noActivity, panel } from "./model.js";
import { isCurrent } from "./pictures.js";
import { prefersStillness } from "./preferences.js";
import * as store from "./store.js";

const SEEDS = 9999;
const turns = [];
let ready = false; // whether the panel is of the current scenario
let asked = 0;

const pairsOf = (link) => Object.fromEntries(link.split("&").map((pair) => pair.split("=")));

export const active = () => panel().activityKeys.some((key) => store.get(key));
export const paged = () => Boolean(store.get("build-step") || store.get("lesson-step"));
export const leave = () => store.edit(noActivity());

/** An activity is about the plane, so it begins in the first view. */
export function begin(link) {
  store.edit({ ...noActivity(), "page-view": "", ...pairsOf(link) });
}

/** Goes `back` or `forward`. Presses wait for the step before, so that none is lost. */
export function turn(direction) {
  if (direction) turns.push(direction);
  while (ready && !asked && turns.length) byId(turns.shift())?.click();
}

async function ask(route, fields) {
  asked += 1;
  const refusal = await change(route, fields).finally(() => (asked -= 1));
  if (refusal) notify(refusal.message);
  turn();
}

export function connectActivity(display, player) {
  const root = byId("activity");
  addEventListener("click", ({ target }) => {
    const { set, open, begin: first, leave: leaving } = target.closest("button")?.dataset ?? {};
    if (set) store.edit(pairsOf(set));
    else if (first) begin(first);
    else if (leaving !== undefined) leave();
    else if (open) ask("open", { link: `${open}&${store.link({ projector: store.get("projector") })}`, current: "" });
    else if (target.id === "new-problem") ask("problem", { seed: String(1 + Math.floor(Math.random() * SEEDS)) });
  });
  root.addEventListener("change", ({ target }) => {
    if (target.id === "seed" && target.value.trim()) ask("problem", { seed: target.value });
  });
  store.subscribe(() => (ready = false));

  let [shown, stage] = [null, undefined];
  display.subscribe((picture) => {
    if (picture !== shown) {
      shown = picture;
      show(root, picture);
      const before = stage;
      stage = root.querySelector(".asking, .feedback")?.className;
      if (before === "asking" && stage === "feedback" && !prefersStillness()) player.replay();
      else if (before !== stage) player.rewind();
    }
    ready = isCurrent(picture);
    if (ready && turns.length) queueMicrotask(() => turn());
  });
}

function show(root, { activity }) {
  const [focused, seed] = [root.contains(document.activeElement), byId("seed")?.defaultValue];
  patchHtml(root, activity);
  document.body.toggleAttribute("data-activity", Boolean(activity));
  document.body.toggleAttribute("data-secretive", Boolean(store.get("quiz-answer") || store.get("build-step")));
  if (focused && !root.contains(document.activeElement)) (activity ? root : byId("teach").firstElementChild).focus();
  if (byId("seed") && byId("seed").defaultValue !== seed) byId("seed").value = byId("seed").defaultValue;
  if (byId("step-slider")) showStep(root.querySelector(".trial").dataset);
}

const connected = new WeakSet();

/** The slider of the step size runs evenly over its logarithm. */
function showStep({ step, low, high }) {
  const [slider, box] = [byId("step-slider"), byId("step-box")];
  if (!connected.has(slider)) {
    connected.add(slider);
    connectBox(box, "step-size");
    slider.addEventListener("change", store.endGesture);
    slider.addEventListener("input", () => {
      const { low, high } = document.querySelector(".trial").dataset;
      const size = Number((low * (high / low) ** slider.valueAsNumber).toPrecision(2));
      store.edit({ "step-size": spelt(size) }, "step-size");
    });
  }
  const size = store.get("step-size") || String(Number(step));
  if (document.activeElement !== slider) slider.value = Math.log(size / low) / Math.log(high / low);
  setAttribute(slider, "aria-valuetext", size);
  showValue(box, size);
}

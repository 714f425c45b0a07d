// The model on the page: its panel from the server, and changing to another.

import { notify } from "./messages.js";
import { post, Refusal } from "./server.js";
import * as store from "./store.js";

const panels = new Map();
const KEPT = ["show", "scale", "projector", "page-view", "lesson-step", "step-method"];
const NAMES = ["name-1", "name-2", "name-3"];
const keyOf = (value) => ["model", "equations", ...NAMES].map(value).join(" ");
let latest = null;

/** What the server generated from the current model: names, markup, presets and limits. */
export const panel = () => panels.get(keyOf(store.get));
export const dimension = () => panel().labels.length;
export const noActivity = () => Object.fromEntries(panel().activityKeys.map((key) => [key, ""]));

/** Takes a whole scenario from the server. Panels are kept, so that undo needs no server. */
export function adopt(answer) {
  panels.set(keyOf((key) => answer.pairs[key]), answer.panel);
  store.replace(answer.pairs);
}

/** Asks the server for a new scenario. Resolves with the refusal if there is one. */
export async function change(route, fields) {
  const asked = (latest = post(route, { link: store.link(), ...fields }));
  try {
    const answer = await asked;
    if (asked === latest) adopt(answer);
    return null;
  } catch (error) {
    if (error instanceof Refusal) return error;
    throw error;
  }
}

/** A preset sets the system, the starts and the axes. How things are shown stays. */
export async function choosePreset({ pairs }) {
  const same = pairs.equations === store.get("equations");
  const keys = [...KEPT, ...(same ? [...NAMES, "build-step", "sweep-kind", "sweep-parameter", "sweep-range"] : [])];
  const kept = Object.fromEntries(keys.map((key) => [key, store.get(key)]));
  const next = { ...pairs, ...kept, "quiz-answer": store.get("quiz-answer") && "hidden" };
  if (panels.has(keyOf((key) => next[key]))) return store.replace(next);
  const refusal = await change("open", { link: store.link(next), current: "" });
  if (refusal) notify(refusal.message);
}

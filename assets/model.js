// The model on the page: its panel from the server, and changing to another.

import { notify } from "./messages.js";
import { post, Refusal } from "./server.js";
import * as store from "./store.js";

const panels = new Map();
const keyOf = (model, equations) => `${model} ${equations}`;
let latest = null;

/** What the server generated from the current model: names, markup, presets and limits. */
export const panel = () => panels.get(keyOf(store.get("model"), store.get("equations")));
export const dimension = () => panel().labels.length;

/** Takes a whole scenario from the server. Panels are kept, so that undo needs no server. */
export function adopt(answer) {
  panels.set(keyOf(answer.pairs.model, answer.pairs.equations), answer.panel);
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
  const kept = Object.fromEntries(["show", "scale", "projector"].map((k) => [k, store.get(k)]));
  const next = { ...pairs, ...kept };
  if (panels.has(keyOf(pairs.model, pairs.equations))) return store.replace(next);
  const refusal = await change("open", { link: store.link(next), current: "" });
  if (refusal) notify(refusal.message);
}

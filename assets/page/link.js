// The link as the user has made it, with undo. Dash's store follows it when the hand rests.
//
// Every change waits its turn in one queue. An entry goes to the server, which decides the next
// link. An edit by the hand is valid as it is, so it shows at once, even while it waits.

import { put } from "./dash.js";

/**
 * @typedef {Record<string, string>} Pairs
 * @typedef {{ action: string, given?: string, texts?: string[] }} Entry
 * @typedef {{ link: string, message?: string, unread?: string }} Receipt
 * @typedef {{ receipt?: Receipt, refusal?: Refusal }} Outcome
 * @typedef {{ entry: Entry, gesture: string, settle: (outcome: Outcome) => void }} Asked
 * @typedef {{ change: (pairs: Pairs) => Pairs, gesture: string, model: string }} Edit
 * @typedef {{ from: Pairs[], to: Pairs[] }} Travel
 */

const DEPTH = 200;
export const UNRECORDED = "selection";
/** @type {Pairs[][]} */
const [past, future] = [[], []];
/** @type {(Asked | Edit | Travel)[]} */
const queue = [];
/** @type {(() => void)[]} */
const listeners = [];
/** @type {Pairs} Without the edits that wait. */
let settled = {};
let [pairs, text] = [settled, ""];
let [lastGesture, gestures, entries, asking] = ["", 0, 0, false];

/** What Dash's store holds. */
export let stored = "";
export const link = () => text;
/** @type {(key: string) => string} */
export const get = (key) => pairs[key] ?? "";
export const starts = (of = pairs) => (of.start ? of.start.split(";") : []);
export const selected = () => (pairs.selected ? Number(pairs.selected) - 1 : null);
export const page = () => pairs["page-view"] || "explore";
export const pending = () => queue.flatMap((step) => ("entry" in step ? [step.entry] : []));
export const canTravel = () => ({ undo: past.length > 0, redo: future.length > 0 });
/** @type {(listener: () => void) => unknown} */
export const subscribe = (listener) => listeners.push(listener);
/** @type {(changes: Pairs) => string} */
export const linkWith = (changes) => spelt({ ...pairs, ...changes });

/**
 * Edits that name the same gesture are undone together, until it ends.
 * @param {Pairs | Edit["change"]} changes
 */
export function edit(changes, name = "") {
  const [gesture, last] = [named(name), queue.at(-1)];
  if (last && "change" in last && last.gesture === gesture) queue.pop();
  take({ change: typeof changes === "function" ? changes : () => changes, gesture, model: modelOf(pairs) });
}

/** Whether the last change is one of a run, such as a drag. */
export const inGesture = () => /^\D/.test(lastGesture) || queue.length > 0;
export const endGesture = () => void (gestures += 1);
/** @type {(index: number | null) => void} Picks out a trajectory, or lets it go if it is picked already. */
export const toggleSelected = (index) =>
  edit({ selected: index === null || index === selected() ? "" : `${index + 1}` }, UNRECORDED);
/** @type {(entry: Entry, gesture?: string) => Promise<Outcome>} */
export const enter = (entry, name = "") => new Promise((settle) => take({ entry, gesture: named(name), settle }));
export const undo = () => take({ from: past, to: future });
export const redo = () => take({ from: future, to: past });

/** Gives Dash a link, which has its picture drawn. */
export const store = (given = text) => put("link", (stored = given));

/** @param {Outcome} outcome Of the entry that was sent. */
export function conclude(outcome) {
  const { settle, gesture } = /** @type {Asked} */ (queue.shift());
  asking = false;
  if (outcome.receipt) {
    stored = outcome.receipt.link;
    record(Object.fromEntries(stored.split("&").map((pair) => pair.split(/=(.*)/, 2))), gesture);
  }
  take();
  settle(outcome);
}

/** @param {(Asked | Edit | Travel)[]} steps */
function take(...steps) {
  queue.push(...steps);
  for (let step = queue[0]; step && !("entry" in step); step = queue[0]) {
    queue.shift();
    if ("change" in step) record(edited(settled, step), step.gesture);
    else if (step.from.length) {
      step.to.push(settled);
      [settled, lastGesture] = [step.from.pop() ?? settled, ""];
    }
  }
  pairs = queue.reduce((before, step) => ("change" in step ? edited(before, step) : before), settled);
  text = spelt(pairs);
  for (const listener of listeners) listener();
  if (asking || !queue.length) return;
  asking = true;
  if (stored !== spelt(settled)) store(spelt(settled));
  put("entry", { ...pending()[0], number: ++entries });
}

/** @type {(next: Pairs, gesture: string) => void} */
function record(next, gesture) {
  const [before, after] = [settled, next].map((of) => spelt(of).split("&").sort().join("&"));
  if (before && before !== after && gesture !== UNRECORDED) {
    if (gesture !== lastGesture && past.push(settled) > DEPTH) past.shift();
    [future.length, lastGesture] = [0, gesture];
  }
  settled = next;
}

/** @type {(before: Pairs, edit: Edit) => Pairs} An edit means nothing to another model. */
const edited = (before, { change, model }) => (model === modelOf(before) ? { ...before, ...change(before) } : before);
/** @type {(name: string) => string} */
const named = (name) => (name === UNRECORDED ? name : `${name}${name ? gestures : ++gestures}`);
/** @type {(of: Pairs) => string} */
const modelOf = (of) => `${of.model} ${of.equations}`;
/** @type {(of: Pairs) => string} */
const spelt = (of) =>
  Object.entries(of)
    .flatMap(([key, value]) => (value ? [`${key}=${value}`] : []))
    .join("&");

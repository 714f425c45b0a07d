// The scenario, as the pairs of its link, with undo. It only ever holds valid values:
// whatever a user types is checked by the server before it gets here.

const DEPTH = 200;
const listeners = [];
const past = [];
const future = [];
let pairs = null;
let gesture = null;

export const get = (key) => pairs[key];
export const entries = () => Object.entries(pairs);
export const starts = () => (pairs.start ? pairs.start.split(";") : []);
export const selected = () => (pairs.selected ? Number(pairs.selected) - 1 : null);
export const canUndo = () => past.length > 0;
export const canRedo = () => future.length > 0;
export const subscribe = (listener) => listeners.push(listener);

export function link(of = pairs) {
  const given = Object.entries(of ?? {}).filter(([, text]) => text);
  return given.map((pair) => pair.join("=")).join("&");
}

export const linkWith = (changes) => link({ ...pairs, ...changes });

/** Changes some keys. Edits that name the same gesture are undone together. */
export function edit(changes, name = null) {
  replace({ ...pairs, ...changes }, name);
}

export function replace(next, name = null) {
  if (link(next) === link()) return;
  if (pairs && (name === null || name !== gesture)) {
    past.push(pairs);
    if (past.length > DEPTH) past.shift();
  }
  future.length = 0;
  gesture = name;
  publish(next);
}

export function endGesture() {
  gesture = null;
}

/** Picks out a trajectory, or lets it go if it is picked already. Not a step to undo. */
export function toggleSelected(index) {
  const chosen = index === null || index === selected() ? "" : String(index + 1);
  if (chosen !== pairs.selected) publish({ ...pairs, selected: chosen });
}

/** States what the server has chosen for keys that were left to it. Not a step to undo. */
export function amend(changes) {
  if (linkWith(changes) !== link()) publish({ ...pairs, ...changes });
}

export const undo = () => travel(past, future);
export const redo = () => travel(future, past);

function travel(from, to) {
  if (!from.length) return;
  to.push(pairs);
  gesture = null;
  publish(from.pop());
}

function publish(next) {
  pairs = next;
  for (const listener of listeners) listener();
}

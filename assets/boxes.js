// Boxes for exact values. The server reads what is typed; a bad value changes nothing.

import { notify } from "./messages.js";
import { post, Refusal } from "./server.js";
import * as store from "./store.js";

let queue = Promise.resolve();

/** Shows a value from the store, unless the user is typing over it. */
export function showValue(box, text) {
  const settled = document.activeElement === box || box.dataset.checking || box.value === text;
  if (box.dataset.value === text && settled) return;
  box.dataset.value = text;
  restore(box);
}

export function restore(box) {
  box.value = box.dataset.value ?? "";
  box.removeAttribute("aria-invalid");
}

/** Has the server read an entry, after any earlier ones, and passes its answer to `accept`. */
export function submit(boxes, route, fields, accept) {
  for (const box of boxes) box.dataset.checking = "yes";
  queue = queue.then(async () => {
    try {
      const answer = await post(route, { link: store.link(), ...fields });
      notify("");
      for (const box of boxes) box.removeAttribute("aria-invalid");
      accept(answer);
    } catch (error) {
      if (!(error instanceof Refusal)) reportError(error);
      notify(error.message);
      for (const box of boxes) box.setAttribute("aria-invalid", "true");
    } finally {
      for (const box of boxes) delete box.dataset.checking;
    }
  });
}

/** Ties a box to one key of the link. */
export function connectBox(box, key) {
  box.addEventListener("change", () => {
    const before = store.get(key);
    submit([box], "number", { key, text: box.value }, ({ changes }) => {
      // A slider or a preset that has set the key since then has the last word.
      if (store.get(key) === undefined) return; // the model has changed
      if (store.get(key) === before || box.dataset.typed === store.get(key)) store.edit(changes);
      box.dataset.typed = changes[key];
    });
  });
}

addEventListener("keydown", ({ key, target }) => {
  if (key !== "Escape" || !target.matches("input[type=text]")) return;
  restore(target);
  notify("");
});

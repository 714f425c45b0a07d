// Keeps the address bar and the link the same, in both directions.

import { put } from "./dash.js";
import { showUnread } from "../views/editor.js";
import { enter, get, link, page, pending, subscribe } from "./link.js";
import { notify } from "./messages.js";

const PAUSE = 350;
// Safari throws after 100 writes in 30 s. So after 40, the rest wait longer: at most 43 more fit,
// which leaves room for the entries of the history.
const [WINDOW, FREE, LONG_PAUSE] = [30_000, 40, 700];
/** @type {number[]} */
let writes = [];
const sparing = () => (writes = writes.filter((time) => time > performance.now() - WINDOW)).length >= FREE;
const LONGEST = 53000; // the server refuses less than this, so more need not be sent
let [timer, reading, place, left] = [0, 0, "", ""];
const placeOf = () => `${get("model")} ${page()}`;

export function connectAddress() {
  put("home", location.origin + location.pathname);
  const unsent = history.state?.unsent ?? [];
  read();
  for (const entry of unsent) enter(entry);
  subscribe(write);
  addEventListener("hashchange", read);
  for (const name of ["pointerup", "keyup", "change"]) addEventListener(name, () => setTimeout(flushAddress));
  addEventListener("upgrade", () => change("replaceState", reading ? null : link(), { unsent: pending() }));
}

async function read() {
  reading += 1;
  const { receipt, refusal } = await enter({ action: "address", given: location.hash.slice(0, LONGEST) });
  [reading, place] = [reading - 1, ""];
  flushAddress();
  notify(receipt?.message ?? refusal?.error ?? "");
  if (receipt?.unread) showUnread(receipt.unread);
}

function write() {
  if (reading) return;
  if (place && placeOf() !== place) {
    // Back returns to another view or model, as it was left.
    change("replaceState", left);
    change("pushState", link());
  }
  [place, left] = [placeOf(), link()];
  if (timer || (location.hash === `#${link()}` && !history.state)) return;
  change("replaceState", link());
  const written = location.hash;
  timer = setTimeout(
    () => {
      timer = 0;
      // A link pasted in the meantime must be read, not overwritten.
      if (location.hash === written) write();
    },
    sparing() ? LONG_PAUSE : PAUSE,
  );
}

/** @type {(how: "replaceState" | "pushState", fragment: string | null, state?: unknown) => void} */
function change(how, fragment, state = null) {
  writes.push(performance.now());
  try {
    history[how](state, "", fragment === null ? null : `#${fragment}`);
  } catch {
    // The address still differs from the link, so it is written again after the pause.
  }
}

/** Writes what a pause is holding back. */
function flushAddress() {
  if (sparing()) return write();
  clearTimeout(timer);
  timer = 0;
  write();
}

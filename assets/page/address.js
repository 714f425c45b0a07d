// Keeps the address bar and the link the same, in both directions.

import { put } from "./dash.js";
import { showUnread } from "../views/editor.js";
import { enter, get, link, page, pending, subscribe } from "./link.js";
import { notify } from "./messages.js";

const PAUSE = 350; // Safari refuses more than 100 writes in 30 s
const LONGEST = 21000; // the server refuses less than this, so more need not be sent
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
  addEventListener("upgrade", () => history.replaceState({ unsent: pending() }, "", reading ? null : `#${link()}`));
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
    history.replaceState(null, "", `#${left}`);
    history.pushState(null, "", `#${link()}`);
  }
  [place, left] = [placeOf(), link()];
  if (timer || (location.hash === `#${link()}` && !history.state)) return;
  history.replaceState(null, "", `#${link()}`);
  const written = location.hash;
  timer = setTimeout(() => {
    timer = 0;
    // A link pasted in the meantime must be read, not overwritten.
    if (location.hash === written) write();
  }, PAUSE);
}

/** Writes what a pause is holding back. */
function flushAddress() {
  clearTimeout(timer);
  timer = 0;
  write();
}

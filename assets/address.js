// Keeps the address bar and the store the same, in both directions.

import * as store from "./store.js";
import { post } from "./server.js";

const PAUSE = 350; // Safari refuses more than 100 writes in 30 s
const LONGEST = 21000; // the server refuses less than this, so more need not be sent
let timer = null;
let reading = 0;

/** Asks the server what the address holds. */
export async function readAddress() {
  reading += 1;
  try {
    return await post("open", { link: location.hash.slice(0, LONGEST), current: store.link() });
  } finally {
    reading -= 1;
  }
}

export function writeAddress() {
  if (timer !== null || reading || location.hash === `#${store.link()}`) return;
  history.replaceState(null, "", `#${store.link()}`);
  const written = location.hash;
  timer = setTimeout(() => {
    timer = null;
    // A link pasted in the meantime must be read, not overwritten.
    if (location.hash === written) writeAddress();
  }, PAUSE);
}

/** Writes what a pause is holding back. */
export function flushAddress() {
  clearTimeout(timer);
  timer = null;
  writeAddress();
}

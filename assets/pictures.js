// Fetches pictures: the newest scenario first, a few requests at a time, never an older answer
// after a newer one.

import { notify } from "./messages.js";
import { query, Refusal } from "./server.js";

const FRAME = 1000 / 60;
const MOST_IN_FLIGHT = 6; // a browser's connections to one host
const roundTrips = [];
const unshown = [];

let wanted = null;
let foreseen = null;
let sent = null;
let newest = 0;
let serial = 0;
let inFlight = 0;
let show = null;

export function onPicture(listener) {
  show = listener;
}

export function request(route, link) {
  if (wanted?.route === route && wanted.link === link) return;
  wanted = { route, link, serial: ++serial };
  send();
}

/** Asks early, and only once, for a picture that may be wanted in a moment. */
export function foresee(link) {
  let tries = 0;
  const answer = query(wanted.route, link, () => tries++ === 0).catch(() => null);
  foreseen = { route: wanted.route, link, answer };
}

/** Whether a picture is of the scenario as it is now. */
export const isCurrent = (picture) => picture?.request === wanted;

/** A distant server needs more requests under way to fill each frame. A busy one does not, so
 * this goes by the quickest recent answer. */
function allowance() {
  const needed = roundTrips.length ? Math.min(...roundTrips) / FRAME : 1;
  return Math.min(Math.ceil(needed) + 1, MOST_IN_FLIGHT);
}

new PerformanceObserver((list) => {
  for (const { name, transferSize, duration } of list.getEntries()) {
    // An answer from the browser's cache says nothing about the server.
    if (transferSize && /\/api\/(picture|draft)\//.test(name)) roundTrips.push(duration);
  }
  roundTrips.splice(0, roundTrips.length - 60);
}).observe({ type: "resource" });

async function send() {
  if (sent === wanted || inFlight >= allowance() || unshown.length > 1) return;
  const request = (sent = wanted);
  inFlight += 1;
  try {
    const { route, link } = request;
    const early = foreseen?.route === route && foreseen.link === link ? await foreseen.answer : null;
    const picture = early ?? (await query(route, link, () => request === wanted));
    if (picture) receive({ ...picture, request });
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    if (request === wanted) notify(error.message);
  } finally {
    inFlight -= 1;
    send();
  }
}

/** Two answers that come within one frame get a frame each, which is smoother than losing one. */
function receive(picture) {
  if (picture.request.serial < newest) return;
  newest = picture.request.serial;
  if (!unshown.length) requestAnimationFrame(showNext);
  if (unshown.push(picture) > 2) unshown.shift();
}

function showNext() {
  const picture = unshown.shift();
  if (unshown.length) requestAnimationFrame(showNext);
  send();
  show(picture);
}

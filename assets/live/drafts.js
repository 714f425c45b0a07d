// Fetches drafts: the newest link first, a few requests at a time, never an older answer after a
// newer one. One that fails is let go, as the callback's picture follows anyway.

import { sleep } from "../page/dash.js";
import { attempt, ROOT, SHORT_PATIENCE } from "../page/server.js";

const FRAME = 1000 / 60;
const MOST_IN_FLIGHT = 6; // a browser's connections to one host
const LONGEST_QUERY = 3500; // what every proxy lets through
const PRIVATE = /(^|&)(data-rows|lesson-text|name-\d)=/; // a query reaches access logs and shared caches

/** @type {{ trip: number, work: number }[]} */
const recent = [];
new PerformanceObserver((list) => {
  for (const { name, transferSize, duration, serverTiming } of /** @type {PerformanceResourceTiming[]} */ (
    list.getEntries()
  )) {
    const work = serverTiming?.[0]?.duration ?? 0;
    // An answer from the browser's cache says nothing about the server.
    if (transferSize && name.includes("/draft/")) recent.push({ trip: duration, work });
  }
  recent.splice(0, recent.length - 30);
}).observe({ type: "resource" });

/**
 * A distant server needs more requests under way to fill each frame. With a busy or a slow one they
 * would only overtake each other, so this goes by the quickest recent answer.
 */
function allowance() {
  const [trip, work] = [Math.min(...recent.map((one) => one.trip)), Math.min(...recent.map((one) => one.work))];
  return Math.min((Math.round(trip / Math.max(work, FRAME)) || 1) + 1, MOST_IN_FLIGHT);
}

/** @type {(route: string, link: string) => Promise<Picture | null>} */
export async function fetchDraft(route, link) {
  const cacheable = link.length <= LONGEST_QUERY && !PRIVATE.test(link);
  const address = new URL(`draft/${route}${cacheable ? `?${link}` : ""}`, ROOT);
  const { status, body } = await attempt(address, cacheable ? {} : { method: "POST", body: link }, SHORT_PATIENCE);
  return status === 200 ? { ...JSON.parse(body), link } : null;
}

export class Drafts {
  /** @type {string | null} */
  #wanted = null;
  /** @type {Picture[]} */
  #unshown = [];
  #serial = 0;
  #newest = 0;
  #inFlight = 0;
  #last = Promise.resolve();

  /**
   * @param {() => string} route For the next request.
   * @param {(draft: Picture) => void} show
   */
  constructor(route, show) {
    this.route = route;
    this.show = show;
  }

  /** @param {string} link */
  request(link) {
    this.#wanted = link;
    this.#send();
  }

  /** Lets go of all that are on their way. */
  drop() {
    [this.#wanted, this.#newest, this.#unshown] = [null, ++this.#serial, []];
  }

  #send() {
    if (this.#wanted === null || this.#inFlight >= allowance() || this.#unshown.length > 1) return;
    this.#last = this.#take(fetchDraft(this.route(), this.#wanted), ++this.#serial, this.#last);
    [this.#wanted, this.#inFlight] = [null, this.#inFlight + 1];
  }

  /**
   * Answers that come close together get a frame each, in order, which is smoother than losing one.
   * @type {(answer: Promise<Picture | null>, serial: number, earlier: Promise<void>) => Promise<void>}
   */
  async #take(answer, serial, earlier) {
    const draft = await answer;
    this.#inFlight -= 1;
    this.#send();
    await Promise.race([Promise.allSettled([earlier]), sleep(2 * FRAME)]);
    if (!draft || serial < this.#newest) return;
    this.#newest = serial;
    if (!this.#unshown.length) requestAnimationFrame(() => this.#showNext());
    if (this.#unshown.push(draft) > 2) this.#unshown.shift();
  }

  #showNext() {
    const draft = this.#unshown.shift();
    if (this.#unshown.length) requestAnimationFrame(() => this.#showNext());
    this.#send();
    if (draft) this.show(draft);
  }
}

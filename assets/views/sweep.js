// Asks for the Sweep view's figure when what it depends on has changed, and not for each move.

import { byId, setAttribute, when } from "../dom.js";
import { Plot } from "../live/plot.js";
import { hear, on, put, sleep } from "../page/dash.js";
import * as link from "../page/link.js";
import { look } from "../page/look.js";
import { notify } from "../page/messages.js";
import { watch } from "../page/server.js";
import { SweepMarks } from "../sweep-marks.js";

/**
 * @typedef {{ number: number, free: Record<string, number[] | null>, depends: string[],
 *   unfinished: boolean, panels: unknown[], work: unknown }} Swept  As `page.sweep.draw_sweep` gives it.
 */

const QUIET = 200; // before the slow search for cycles, and between figures in a drag

export function connectSweep() {
  const chart = new Plot(byId("sweep-chart"), refresh);
  const marks = new SweepMarks(chart);
  /** @type {Swept | null} */
  let swept = null;
  /** @type {(answer: Swept | null) => void} */
  let receive = () => {};
  let [shown, number, busy] = ["", 0, false];

  /** @param {string} of A link. Gives all that its figure depends on. */
  function signature(of = link.link()) {
    const { free = {}, depends = [] } = swept ?? {};
    const pairs = [...new URLSearchParams(of)].filter(([key, text]) => {
      const [low, high] = free[key] ?? [-Infinity, Infinity];
      return depends.includes(key) && !(Object.hasOwn(free, key) && low <= Number(text) && Number(text) <= high);
    });
    return JSON.stringify(pairs.sort());
  }

  const canvas = () => ({ size: chart.measure(), look: look() });
  const wanted = () => JSON.stringify(canvas()) + signature();

  /**
   * @param {boolean} cycles
   * @param {unknown} work What the server has found so far, as it keeps nothing itself.
   * @returns {Promise<boolean>} Whether a further call would add to the answer.
   */
  async function ask(cycles, work) {
    const asked = { link: link.link(), canvas: canvas(), cycles, number: ++number, work };
    /** @type {Swept | null} */
    const answer = await new Promise((resolve) => {
      receive = resolve;
      put("sweep-asked", asked);
    });
    swept = answer ?? swept;
    shown = JSON.stringify(asked.canvas) + signature(asked.link);
    if (answer?.panels.length) await when(() => chart.stamp === answer.number);
    if (answer) marks.show(answer);
    return Boolean(answer?.unfinished);
  }

  async function refresh() {
    if (link.page() !== "sweep") return;
    setAttribute(byId("sweep"), "data-kind", link.get("sweep-kind"));
    marks.draw();
    if (busy || (swept && wanted() === shown)) return;
    [busy, document.body.dataset.sweep] = [true, "waiting"];
    let more = await ask(false, swept?.work ?? null);
    if (wanted() !== shown || (more && !swept?.work)) await sleep(QUIET);
    while (more && wanted() === shown && link.page() === "sweep") {
      if (swept?.work) document.body.dataset.sweep = "sharpening";
      more = await ask(true, swept?.work ?? null);
    }
    if (more) shown = ""; // it goes on when the view is next open
    [busy, document.body.dataset.sweep] = [false, "rest"];
    if (swept) refresh();
  }

  hear("sweep-drawn", (answer) => receive(answer));
  watch("sweep-drawn", {
    dropped(refusal) {
      if (refusal) notify(refusal.error);
      receive(null);
    },
  });
  link.subscribe(refresh);
  addEventListener("look", refresh);
  on("click", "#sweep-again", () => marks.play());
}

// The Sweep view: its controls, and fetching its figure when what it depends on has changed.

import { showValue, submit } from "./boxes.js";
import { Chart } from "./chart.js";
import { byId, patchHtml, setAttribute } from "./dom.js";
import { look, onLook } from "./look.js";
import { notify } from "./messages.js";
import { panel } from "./model.js";
import { page } from "./navigation.js";
import { query, Refusal } from "./server.js";
import * as store from "./store.js";
import { SweepMarks } from "./sweep-marks.js";

const QUIET = 200; // before the slow search for cycles, and between figures in a drag
const KEYS = /^(model|equations|name-.|sweep-.*|build-step|quiz-answer)$/;

const sleep = (delay) => new Promise((resolve) => setTimeout(resolve, delay));

export function connectSweep() {
  const chart = new Chart(byId("sweep-chart"), refresh);
  const marks = new SweepMarks(chart);
  let [free, shown, busy] = [{}, null, false];

  /** The pairs that the figure depends on. */
  function inputs() {
    const starts = store.get("sweep-kind") === "robustness" ? ["start", "selected", "duration"] : [];
    const more = [...panel().parameters, ...starts, ...(panel().signed ? ["window"] : [])];
    return store.entries().filter(([key]) => KEYS.test(key) || more.includes(key));
  }

  function signature() {
    const onAxis = ([key, text]) =>
      Object.hasOwn(free, key) && (!free[key] || (free[key][0] <= Number(text) && Number(text) <= free[key][1]));
    return JSON.stringify([chart.size, look(), inputs().filter((pair) => !onAxis(pair))]);
  }

  async function fetchFigure(depth) {
    const asked = signature();
    const wanted = () => page() === "sweep" && signature() === asked;
    const link = store.link(Object.fromEntries(inputs()));
    const answer = await query(`sweep/${depth}/${chart.size}/${look()}`, link, wanted);
    const current = wanted();
    if (!answer || page() !== "sweep" || (!current && depth === "cycles")) return null;
    if (current) {
      free = answer.free;
      store.amend(answer.pairs ?? {});
      shown = signature();
    }
    patchHtml(byId("sweep-words"), answer.words);
    byId("sweep").classList.toggle("refused", !answer.figure);
    await marks.show(answer);
    return current ? answer : null;
  }

  async function refresh() {
    if (!store.link() || page() !== "sweep") return;
    showControls();
    marks.draw();
    if (busy || signature() === shown) return;
    [busy, document.body.dataset.sweep] = [true, "waiting"];
    try {
      const answer = await fetchFigure("branches");
      if (!answer || answer.unfinished) await sleep(QUIET);
      if (answer?.unfinished && !(signature() === shown && (await fetchFigure("cycles")))) shown = null;
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      shown = signature();
      notify(error.message);
    } finally {
      [busy, document.body.dataset.sweep] = [false, "rest"];
    }
    refresh();
  }

  store.subscribe(refresh);
  onLook(refresh);
  connectControls(marks);
}

const boxes = () => [...byId("sweep-range").querySelectorAll("input")];

function connectControls(marks) {
  byId("sweep-parameter").addEventListener("change", ({ target }) => {
    store.edit({ "sweep-parameter": target.value, "sweep-range": "" });
  });
  for (const box of boxes()) {
    box.addEventListener("change", () => {
      const asked = panel();
      const texts = boxes().map(({ value }) => value);
      submit(boxes(), "range", { texts }, ({ changes }) => panel() === asked && store.edit(changes));
    });
  }
  byId("sweep-again").addEventListener("click", () => marks.play());
}

let listed = null;

function showControls() {
  const [kind, menu] = [store.get("sweep-kind"), byId("sweep-parameter")];
  for (const button of byId("sweep").querySelectorAll("[data-set]")) {
    setAttribute(button, "aria-pressed", button.dataset.set === `sweep-kind=${kind}`);
  }
  setAttribute(byId("sweep"), "data-kind", kind);
  byId("sweep-range").hidden = !["branches", "loop"].includes(kind);
  byId("sweep-again").hidden = kind !== "loop";
  if (listed !== panel()) {
    listed = panel();
    menu.replaceChildren(...listed.parameters.map((name, i) => new Option(listed.symbols[i], name)));
  }
  menu.value = store.get("sweep-parameter");
  boxes().forEach((box, i) => showValue(box, store.get("sweep-range").split(",")[i] ?? ""));
}

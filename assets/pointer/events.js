// Events on the time series: a click adds one, and its handle drags it in time.

import { byId, rounded, setAttribute } from "../dom.js";
import { on } from "../page/dash.js";
import * as link from "../page/link.js";
import { notify } from "../page/messages.js";

/** @import { Display } from "../live/display.js" */
/** @import { Plot } from "../live/plot.js" */

const KEY = "run-events";
const STOPS = 100; // of the arrow keys, along the axis
/** @type {Record<string, number>} */
const STEPS = { ArrowLeft: -1, ArrowDown: -1, ArrowRight: 1, ArrowUp: 1 };

const events = () => link.get(KEY).split(";").filter(Boolean);
/** @type {(index: number) => number} */
const timeOf = (index) => parseFloat(events()[index]);

/** @type {(display: Display, at: Pixel) => Promise<void>} */
export async function addEvent(display, [across, down]) {
  const texts = [timeAt(display, across), String(display.series.geometry.y.value(down))];
  const { refusal } = await link.enter({ action: "add_event", texts });
  if (refusal) notify(refusal.error);
}

/** @param {Display} display */
export function connectEvents(display) {
  const { series } = display;
  /** @type {{ index: number, offset: number } | null} */
  let held = null;
  /** @type {(index: number, across: number) => void} */
  const move = (index, across) => {
    const moved = events().map((text, i) => (i === index ? text.replace(/[^,]*/, timeAt(display, across)) : text));
    link.edit({ [KEY]: moved.join(";") }, KEY);
  };

  display.subscribe(() => show(series));
  on("pointerdown", "#event-grips .grip", (grip, event) => {
    const index = Number(grip.dataset.index);
    held = { index, offset: series.geometry.x.pixel(timeOf(index)) - series.locate(event)[0] };
    grip.setPointerCapture(event.pointerId);
  });
  on("pointermove", "*", (_, event) => held && move(held.index, series.locate(event)[0] + held.offset));
  for (const name of /** @type {const} */ (["pointerup", "pointercancel"])) {
    on(name, "*", () => {
      if (held) link.endGesture();
      held = null;
    });
  }
  on("keydown", "#event-grips .grip", (grip, event) => {
    if (!STEPS[event.key]) return;
    event.preventDefault();
    const [index, { x }] = [Number(grip.dataset.index), series.geometry];
    const stride = Math.max((x.high - x.low) / STOPS, display.drawn?.model.discrete ? 1 : 0);
    move(index, x.pixel(timeOf(index) + STEPS[event.key] * stride));
  });
}

/** @type {(display: Display, across: number) => string} Within the run, and as a link would spell it. */
function timeAt({ series, drawn }, across) {
  const { x } = series.geometry;
  const time = x.value(Math.min(Math.max(across, x.from), x.to - 2));
  return drawn?.model.discrete ? String(Math.min(Math.round(time), x.high - 1)) : rounded(time, x.resolution);
}

/** @param {Plot} series */
function show({ geometry }) {
  const [grips, count] = [byId("event-grips"), geometry ? events().length : 0];
  while (grips.children.length > count) grips.lastChild.remove();
  for (let index = 0; index < count; index++) {
    const grip = grips.children[index] ?? grips.appendChild(document.createElement("div"));
    const [time, title] = [timeOf(index), `The time of event ${index + 1}`];
    const style = `translate: ${geometry.x.pixel(time).toFixed(1)}px ${geometry.y.to + 3}px`;
    const access = { role: "slider", tabindex: 0, title, "aria-label": title, "aria-valuenow": time };
    const attributes = { class: "grip ring axis-0", style, "data-index": index, ...access };
    for (const [name, value] of Object.entries(attributes)) setAttribute(grip, name, value);
    grip.hidden = time >= geometry.x.high;
  }
}

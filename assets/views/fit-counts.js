// A click on a count in the fit's plot leaves it out, or brings it back.

import { on, put } from "../page/dash.js";

/** @typedef {{ x: number, y: number, cell: string }} Count As `fitting.figures.fit_figure` has it. */

const [MOUSE_REACH, FINGER_REACH, RING] = [12, 22, 8];
/** @type {Count[]} */
let counts = [];

/** @type {(shown: Count[]) => void} */
export const showCounts = (shown) => void (counts = shown);

/** @param {import("../live/plot.js").Plot} chart */
export function connectCounts(chart) {
  /** @param {MouseEvent} event */
  const nearest = (event) => {
    const [x, y] = chart.locate(event);
    const away = (/** @type {Count} */ count) => Math.hypot(count.x * chart.width - x, count.y * chart.height - y);
    const reach = Reflect.get(event, "pointerType") === "touch" ? FINGER_REACH : MOUSE_REACH;
    return counts.filter((count) => away(count) < reach).sort((a, b) => away(a) - away(b))[0];
  };
  /** @param {Count} [count] */
  const mark = (count) => {
    const context = chart.canvas("marks");
    chart.element.style.cursor = count ? "pointer" : "";
    chart.element.title = count ? `Cell ${count.cell}. Click to leave it out, or to bring it back.` : "";
    if (!count) return;
    context.beginPath();
    context.arc(count.x * chart.width, count.y * chart.height, RING, 0, 2 * Math.PI);
    Object.assign(context, { strokeStyle: getComputedStyle(chart.element).color, lineWidth: 1.5 }).stroke();
  };
  on("pointermove", "#fit-chart", (_, event) => mark(nearest(event)));
  chart.element.addEventListener("pointerleave", () => mark());
  on("click", "#fit-chart", (_, event) => {
    const count = nearest(event);
    if (!count) return;
    counts = []; // until the new fit is drawn, as its axes may differ
    mark();
    put("fit-pick", { key: "omit", value: count.cell });
  });
}

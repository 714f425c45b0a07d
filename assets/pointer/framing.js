// Panning and zooming the plane, and turning the box of three species.

import { on } from "../page/dash.js";
import * as link from "../page/link.js";
import { scale } from "../page/look.js";
import { notify } from "../page/messages.js";
import { ARROWS } from "./clicks.js";
import { mayBeScrolling } from "./scrolling.js";

/** @import { Display } from "../live/display.js" */

const DEGREES_A_PIXEL = 0.45;
const PIXELS_A_KEY = 10;

/** @param {Display} display */
export function connectFraming(display) {
  const { plane } = display;
  plane.ready.then(() =>
    plane.graph.on(
      "plotly_relayout",
      (/** @type {object} */ changes) => Object.keys(changes).join().includes("axis.range") && reframe(display),
    ),
  );
  const rolled = () => display.plot.kind !== "box" && plane.uncover();
  plane.element.addEventListener("wheel", rolled, { capture: true, passive: true });
  plane.ready.then(() => plane.graph.on("plotly_relayouting", () => plane.uncover(true)));

  /** @type {{ from: number[], x: number, y: number } | null} */
  let grip = null;
  on(
    "pointerdown",
    "#phase-plane",
    (_, { x, y }) => (grip = display.plot.kind === "box" ? { from: angles(), x, y } : null),
  );
  on(
    "pointermove",
    "*",
    (_, { x, y }) =>
      grip && !mayBeScrolling() && Math.hypot(x - grip.x, y - grip.y) > 3 && turn(grip.from, x - grip.x, y - grip.y),
  );
  for (const name of ["pointerup", "pointercancel"]) {
    addEventListener(name, () => {
      if (grip) link.endGesture();
      grip = null;
    });
  }
  plane.element.addEventListener("keydown", (event) => {
    const move = ARROWS[event.key];
    if (display.plot.kind !== "box" || !move) return;
    event.preventDefault();
    turn(angles(), move[0] * PIXELS_A_KEY, -move[1] * PIXELS_A_KEY);
  });
}

/** @param {Display} display Its axes, as the pointer has left them, become the window. */
async function reframe(display) {
  const { plane, drawn, plot } = display;
  const before = link.link();
  if (drawn && plot.kind !== "box") {
    const ends = [plane.geometry.x, plane.geometry.y].flatMap(({ low, high, log, resolution }, axis) => {
      const guttered = low < 0 && plot.floored[axis] && !log;
      return guttered ? [0, high - low - drawn.model.gutter * scale() * resolution] : [low, high];
    });
    const { refusal } = await link.enter({ action: "frame_plane", texts: ends.map(String) }, "zoom");
    if (refusal) notify(refusal.error);
  }
  if (link.link() === before) display.redraw();
}

const angles = () => link.get("view").split(",").map(Number);

/** @type {(from: number[], right: number, down: number) => void} */
function turn([around, tilt], right, down) {
  const next = [around - right * DEGREES_A_PIXEL, tilt + down * DEGREES_A_PIXEL].map(Math.round);
  link.edit({ view: `${((next[0] % 360) + 360) % 360},${Math.min(Math.max(next[1], -90), 90)}` }, "view");
}

// Zooming and panning: turns the plane's axes into the window of the link.

import { submit } from "./boxes.js";
import { byId, rounded } from "./dom.js";
import { scale } from "./look.js";
import { notify } from "./messages.js";
import { dimension, panel } from "./model.js";
import * as store from "./store.js";

const STEP = 1.5;

/** Whether an axis shows a population, for which there is nothing to see below 0. */
const fromZero = (axis) => !panel().signed && axis < dimension();

/** The ends of each axis of the link's window. */
export function windowEnds() {
  const numbers = store.get("window").split(",").map(Number);
  return numbers.flatMap((low, i) => (i % 2 ? [] : [[low, numbers[i + 1]]]));
}

function setWindow(ends, gesture) {
  const { narrowest, smallest, largest } = panel().limits;
  const drawable = ends.every(([low, high]) => {
    const size = Math.max(high, -low);
    return high - low > Math.max(2 * narrowest * size, 1e4 * smallest) && size < largest / 2;
  });
  const text = ends.flatMap(([low, high]) => [low, high].map((n) => rounded(n, (high - low) / 999)));
  if (drawable) store.edit({ window: text.join(",") }, gesture);
  else notify("That is as far as the zoom goes.");
}

function zoom(factor) {
  const scaled = ([low, high], axis) => {
    const span = (high - low) * factor;
    const centred = low === 0 ? 0 : (low + high - span) / 2;
    const from = fromZero(axis) ? Math.max(centred, 0) : centred;
    return [from, from + span];
  };
  setWindow(windowEnds().map(scaled));
}

/** Moves the window by a tenth of itself, in the direction of each of two signs. */
export function pan(signs) {
  const moved = ([low, high], axis) => {
    const shift = Math.max((signs[axis] * (high - low)) / 10, fromZero(axis) ? -Math.max(low, 0) : -Infinity);
    return [low + shift, high + shift];
  };
  setWindow(windowEnds().map(moved), "zoom");
}

export function connectZoom(display) {
  const { plane } = display;
  plane.ready.then(() => {
    plane.graph.on("plotly_relayout", (changes) => {
      if (!Object.keys(changes).some((key) => key.includes("axis.range"))) return;
      const ends = ({ low, high, resolution }, axis) =>
        low < 0 && fromZero(axis) ? [0, high - low - panel().limits.gutter * scale() * resolution] : [low, high];
      if (dimension() < 3) setWindow([plane.geometry.x, plane.geometry.y].map(ends), "zoom");
      plane.invalidate();
      display.restSoon();
    });
  });
  const uncover = () => dimension() < 3 && plane.uncover();
  plane.element.addEventListener("wheel", uncover, { capture: true, passive: true });
  byId("zoom-in").addEventListener("click", () => zoom(1 / STEP));
  byId("zoom-out").addEventListener("click", () => zoom(STEP));
  byId("fit").addEventListener("click", () => {
    const asked = panel();
    submit([], "frame", {}, ({ changes }) => panel() === asked && store.edit(changes));
  });
  display.subscribe((picture) => byId("fit").classList.toggle("needed", picture.hides));
}

// The plane by keyboard: arrows move a cursor, Enter clicks there, and Shift with an arrow pans.

import { byId, setText } from "./dom.js";
import { dimension } from "./model.js";
import { clickPlane, pointAt } from "./pointer.js";
import { pan } from "./zoom.js";

const STOPS = 40;
const MOVES = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };

export function connectCursor(display, overlay) {
  const { plane } = display;
  let stops = [STOPS / 2, STOPS / 2];

  function pixel() {
    const { x, y } = plane.geometry;
    const [across, up] = [x, y].map((axis, i) => axis.from + ((axis.to - axis.from) * stops[i]) / STOPS);
    return [across, dimension() === 1 ? y.pixel(0) : up];
  }

  function show() {
    if (dimension() === 3 || !plane.geometry) return;
    overlay.set({ cursor: pixel() });
    setText(byId("announcement"), `Cursor at ${pointAt(plane.geometry, pixel()).replace(",", ", ")}`);
  }

  plane.element.addEventListener("focus", () => plane.element.matches(":focus-visible") && show());
  plane.element.addEventListener("blur", () => overlay.set({ cursor: null }));
  plane.element.addEventListener("keydown", (event) => {
    const move = MOVES[event.key];
    if (event.target !== plane.element || dimension() === 3 || !plane.geometry) return;
    if (!move && event.key !== "Enter") return;
    event.preventDefault();
    if (!move) return clickPlane(display, pixel());
    if (event.shiftKey) return pan(move);
    stops = stops.map((stop, i) => Math.min(Math.max(stop + move[i], 0), STOPS));
    show();
  });
}

// Leaves a vertical swipe to the page wherever it begins, and in a frame the wheel too.

import { byId } from "../dom.js";
import { on } from "../page/dash.js";

const SLOP = 8;
/** @type {{ x: number, y: number, way: "open" | "across" | "down" } | null} */
let touch = null;

/** Whether a finger is down that may be scrolling, and so must change nothing yet. */
export const mayBeScrolling = () => Boolean(touch && touch.way !== "across");
export const isScrolling = () => touch?.way === "down";

export function connectScrolling() {
  on(
    "pointerdown",
    "*",
    (_, { pointerType, x, y }) => (touch = pointerType === "touch" ? { x, y, way: "open" } : null),
  );
  on("pointermove", "*", (_, { x, y }) => {
    if (touch?.way !== "open" || Math.hypot(x - touch.x, y - touch.y) < SLOP) return;
    touch.way = Math.abs(x - touch.x) > Math.abs(y - touch.y) ? "across" : "down";
  });
  on("pointercancel", "*", () => touch && (touch.way = "down"));
  on("keydown", "*", () => (touch = null));
  // plotly would take every touch for a pan.
  on("touchstart", ".plot", (_, event) => (event.preventDefault = () => {}));
  on("touchend", ".plot", (_, event) => event.cancelable || (event.preventDefault = () => {}));
  on("touchmove", ".plot", (_, event) => mayBeScrolling() && event.stopPropagation());

  let engaged = window.top === window;
  document.documentElement.toggleAttribute("data-framed", !engaged);
  on("pointerdown", "#phase-plane-frame", () => (engaged = true));
  addEventListener("blur", () => (engaged = window.top === window));
  byId("whole").addEventListener("wheel", (/** @type {Event} */ event) => engaged || event.stopPropagation(), {
    capture: true,
    passive: true,
  });
}

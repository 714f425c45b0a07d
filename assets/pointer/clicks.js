// Clicks, taps and hovering on the two plots, and the cursor that does the same by keyboard.

import { byId, setText } from "../dom.js";
import { on } from "../page/dash.js";
import * as link from "../page/link.js";
import { scale } from "../page/look.js";
import { announce, notify } from "../page/messages.js";
import { nearest, planeLines, seriesLines, tracksOf } from "../tracks.js";
import { addEvent } from "./events.js";
import { coordinatesAt, isGraph, placeOfStart, placesStarts, pointAt } from "./places.js";
import { explain, probe, reasonAt } from "./probe.js";

/** @import { Display } from "../live/display.js" */
/** @import { Plot } from "../live/plot.js" */

const DRAG = 8; // plotly starts a pan at this many pixels
const ON_START = 7;
const NO_START = "A place on these axes does not define a start. Type one, or put two of the variables on the axes.";
const STOPS = 40; // of the cursor, along an axis
/** @type {Record<string, Pixel>} */
export const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };

/** @type {(display: Display, overlay: Overlay) => void} */
export function connectClicks(display, overlay) {
  const { plane, series } = display;
  /** @type {(plot: Plot, linesOf: Function, at: Pixel, reach: number) => number | null} */
  const trackAt = (plot, linesOf, at, reach) => nearest(tracksOf(display.picture), linesOf, plot.geometry, at, reach);

  onClick(plane, (at) => pressPlane(display, at));
  onHover(plane, (at) => {
    const start = at && startAt(display, at);
    plane.element.classList.toggle("on-start", start !== null || Boolean(at && reasonAt(display, at)));
    probe(display, display.plot.kind === "box" ? null : at);
    overlay.set({ hovered: at && (start ?? trackAt(plane, planeLines, at, 5)) });
  });
  onClick(series, (at) => () => {
    if (byId("experiment").open && link.page() === "explore") return addEvent(display, at);
    const index = trackAt(series, seriesLines, at, 16);
    if (index === null || index < link.starts().length) link.toggleSelected(index);
  });
  onHover(series, (at) => {
    const { x } = series.geometry;
    overlay.set({ hovered: at && trackAt(series, seriesLines, at, 16), hoverTime: at && x.value(at[0]) / x.high });
  });
  connectCursor(display, overlay);
  for (const name of /** @type {const} */ (["pointerdown", "keydown", "wheel"])) on(name, "*", () => explain());
  link.subscribe(() => explain());
}

/**
 * Gives what a release there will do. A press lasts about as long as a round trip, so a new curve
 * is asked for now.
 * @type {(display: Display, at: Pixel, adds?: boolean) => () => unknown}
 */
export function pressPlane(display, at, adds = true) {
  const { drawn, picture, plane } = display;
  const [start, point] = [startAt(display, at), placesStarts(display) ? pointAt(display, at) : ""];
  const { most, full } = byId("start-list").dataset;
  const reason = reasonAt(display, at);
  if (drawn?.click === "guess" && point) return () => link.edit({ "quiz-answer": point.split("@")[0] });
  if (start !== null && drawn?.click !== "nothing") return () => link.toggleSelected(start);
  if (reason) return () => explain(reason);
  if (drawn?.click === "nothing") return () => {};
  if (!point) {
    const track = nearest(tracksOf(picture), planeLines, plane.geometry, at, 8);
    return () => (track === null && link.selected() === null ? notify(NO_START) : link.toggleSelected(track));
  }
  if (!adds) return () => {};
  if (link.starts().length >= most) return () => notify(full);
  const showCurve = display.foresee(point);
  return () => {
    link.edit((pairs) => ({ start: [...link.starts(pairs), point].slice(0, most).join(";"), selected: "" }));
    setText(byId("hint"), "Drag a start □, or click an equilibrium");
    showCurve();
  };
}

/** @type {(plot: Plot, press: (at: Pixel) => () => unknown) => void} plotly's own click event loses quick clicks. */
function onClick(plot, press) {
  /** @type {{ at: Pixel, release: () => unknown } | null} */
  let pressed = null;
  /** @param {PointerEvent} event */
  const move = (event) => {
    if (!pressed?.at.some((pixel, i) => Math.abs(plot.locate(event)[i] - pixel) >= DRAG)) return;
    pressed = null;
    if (plot.graph?.layout.dragmode) plot.uncover();
  };
  on("pointerdown", "*", (target, event) => {
    const at = plot.locate(event);
    const onPlot = plot.element.contains(target) && !target.closest(".zoom, .grip") && plot.geometry?.holds(...at);
    pressed = onPlot && event.isPrimary && event.button === 0 ? { at, release: press(at) } : null;
  });
  on("pointermove", "*", (_, event) => move(event));
  on("pointerup", "*", (_, event) => {
    move(event);
    pressed?.release();
    pressed = null;
  });
  on("pointercancel", "*", () => (pressed = null));
}

/** @type {(plot: Plot, listener: (at: Pixel | null) => void) => void} With a pixel inside the axes, or null. */
function onHover(plot, listener) {
  /** @param {Pixel | null} at */
  const report = (at) => plot.geometry && listener(at && plot.geometry.holds(...at) ? at : null);
  plot.element.addEventListener("pointermove", (event) => report(event.buttons ? null : plot.locate(event)));
  plot.element.addEventListener("pointerleave", () => report(null));
  plot.element.addEventListener("wheel", () => report(null), { capture: true, passive: true });
}

/** @type {(display: Display, overlay: Overlay) => void} */
function connectCursor(display, overlay) {
  const { plane } = display;
  const usable = () => display.plot.kind !== "box" && plane.geometry;
  let stops = [STOPS / 2, STOPS / 2];

  /** @returns {Pixel} */
  function pixel() {
    const { x, y } = plane.geometry;
    const [across, up] = [x, y].map((axis, i) => axis.from + ((axis.to - axis.from) * stops[i]) / STOPS);
    return [across, isGraph(display.plot) ? y.pixel(placeOfStart(display, "0")[1]) : up];
  }

  function show() {
    overlay.set({ cursor: pixel() });
    probe(display, pixel());
    const shown = coordinatesAt(display, pixel()).slice(0, isGraph(display.plot) ? 1 : 2);
    announce(`Cursor at ${shown.join(", ")}`);
  }

  plane.element.addEventListener("focus", () => usable() && plane.element.matches(":focus-visible") && show());
  plane.element.addEventListener("blur", () => {
    overlay.set({ cursor: null });
    probe(display, null);
  });
  plane.element.addEventListener("keydown", (event) => {
    const move = ARROWS[event.key];
    if (event.target !== plane.element || !usable() || !(move || event.key === "Enter")) return;
    event.preventDefault();
    if (!move) return pressPlane(display, pixel())();
    if (event.shiftKey) return link.enter({ action: "pan_plane", texts: move.map(String) }, "zoom");
    stops = stops.map((stop, i) => Math.min(Math.max(stop + move[i], 0), STOPS));
    show();
  });
}

/** @type {(display: Display, at: Pixel) => number | null} */
function startAt(display, at) {
  const { plane, picture } = display;
  const { x, y } = plane.geometry;
  /** @type {number[][]} */
  const places = placesStarts(display)
    ? link.starts().map((start) => placeOfStart(display, start))
    : tracksOf(picture).map((/** @type {{ places: number[][] }} */ track) => track.places.map((row) => row[0]));
  const distances = places.map(([a, b]) => Math.hypot(x.pixel(a) - at[0], y.pixel(b) - at[1]));
  const least = Math.min(...distances.filter(Number.isFinite));
  return least <= ON_START * scale() ? distances.indexOf(least) : null;
}

// Clicks, taps and hovering on the two plots.

import { rounded } from "./dom.js";
import { scale } from "./look.js";
import { dimension, panel } from "./model.js";
import { foresee } from "./pictures.js";
import { adding, addStarts } from "./starts.js";
import * as store from "./store.js";
import { nearest, planeLines, seriesLines, tracksOf } from "./tracks.js";

const DRAG = 8; // plotly starts a pan at this many pixels
const ON_AXIS = 3;
const ON_START = 7;

export function connectPointer(display, overlay) {
  const { plane, series } = display;
  const trackAt = (plot, linesOf, at, reach) =>
    nearest(tracksOf(display.picture), linesOf, plot.geometry, at, reach);

  onClick(plane, (at) => clickPlane(display, at));
  // A press lasts about as long as a round trip, so the curve can be there on release.
  plane.element.addEventListener("pointerdown", (event) => {
    const at = plane.locate(event);
    const open = dimension() < 3 && display.picture?.click === "start" && plane.geometry?.holds(...at);
    const changes = open && adding([pointAt(plane.geometry, at)]);
    if (changes && startAt(display, at) === null) foresee(store.linkWith(changes));
  });
  onHover(plane, (at) => {
    const start = at && startAt(display, at);
    plane.element.classList.toggle("on-start", start !== null);
    overlay.set({ hovered: at && (start ?? trackAt(plane, planeLines, at, 5)) });
  });

  onClick(series, (at) => {
    const index = trackAt(series, seriesLines, at, 16);
    if (index === null || index < store.starts().length) store.toggleSelected(index);
  });
  onHover(series, (at) => {
    const { x } = series.geometry;
    overlay.set({
      hovered: at && trackAt(series, seriesLines, at, 16),
      hoverTime: at && x.value(at[0]) / x.high,
    });
  });
}

export function clickPlane(display, at) {
  const { picture, plane } = display;
  if (picture.click === "nothing") return;
  const start = startAt(display, at);
  if (start !== null) store.toggleSelected(start);
  else if (dimension() === 3) store.toggleSelected(nearest(tracksOf(picture), planeLines, plane.geometry, at, 8));
  else if (picture.click === "guess") store.edit({ "quiz-answer": pointAt(plane.geometry, at) });
  else addStarts([pointAt(plane.geometry, at)]);
}

/** A press and release in one place. plotly's own click event loses quick clicks. */
function onClick(plot, listener) {
  let press = null;
  const begin = (event) => {
    const onPlot = !event.target.closest(".zoom") && plot.element.contains(event.target);
    press = onPlot && event.isPrimary && event.button === 0 ? event : null;
  };
  const move = ({ clientX, clientY }) => {
    if (!press) return;
    const moved = Math.max(Math.abs(clientX - press.clientX), Math.abs(clientY - press.clientY));
    if (moved < DRAG) return;
    press = null;
    if (plot.graph?.layout.dragmode) plot.uncover();
  };
  const end = (event) => {
    move(event);
    const at = press && plot.locate(press);
    press = null;
    if (at && plot.geometry?.holds(...at)) listener(at);
  };
  addEventListener("pointerdown", begin, true);
  addEventListener("pointermove", move, true);
  addEventListener("pointerup", end, true);
  addEventListener("pointercancel", () => (press = null), true);
}

/** Calls the listener with a pixel inside the axes, or with null. */
function onHover(plot, listener) {
  const report = (at) => plot.geometry && listener(at && plot.geometry.holds(...at) ? at : null);
  plot.element.addEventListener("pointermove", (event) => report(plot.locate(event)));
  plot.element.addEventListener("pointerleave", () => report(null));
  plot.element.addEventListener("wheel", () => report(null), { capture: true, passive: true });
}

function startAt({ plane, picture }, at) {
  const { x, y } = plane.geometry;
  const places =
    dimension() < 3
      ? store.starts().map((start) => [...start.split(",").map(Number), 0])
      : tracksOf(picture).map((track) => track.places.map((row) => row[0]));
  const distances = places.map(([a, b]) => Math.hypot(x.pixel(a) - at[0], y.pixel(b) - at[1]));
  const least = Math.min(...distances);
  return least <= ON_START * scale() ? distances.indexOf(least) : null;
}

/** The start under a pixel. On an axis, or for a population beyond it, the value is 0. */
export function pointAt({ x, y }, at) {
  const coordinate = (axis, i) => {
    const value = axis.value(at[i]);
    return (panel().signed ? Math.abs(value) : value) < ON_AXIS * axis.resolution ? "0" : rounded(value, axis.resolution);
  };
  return [x, y].slice(0, dimension()).map(coordinate).join(",");
}

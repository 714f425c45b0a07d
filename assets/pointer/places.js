// Turns a place on the phase plot into a start as a link spells it, and a start into its place.

import { rounded } from "../dom.js";
import * as link from "../page/link.js";

/** @import { Display } from "../live/display.js" */

const ON_AXIS = 3;

/** @param {Display} display Whether a place on its axes defines a start. */
export const placesStarts = ({ plot }) => plot.kind !== "curves" && plot.kind !== "box";

/** @param {PhasePlot} plot Whether it is the graph of the only equation, so that only the place across counts. */
export const isGraph = ({ kind }) => kind === "line" || kind === "cobweb";

/** @type {(display: Display, start: string) => number[]} Only for axes that place starts. */
export function placeOfStart({ plot, plane }, start) {
  const [state, time = "0"] = start.split("@");
  const values = state.split(",").map(Number);
  if (plot.kind === "cobweb") return [values[0], Math.min(Math.max(0, plane.geometry.y.low), plane.geometry.y.high)];
  return plot.axes.map((variable) => (variable !== null ? values[variable] : plot.kind === "line" ? 0 : Number(time)));
}

/** @type {(display: Display, at: Pixel) => string[]} On an axis, or for a population beyond it, the value is 0. */
export function coordinatesAt({ plane, plot }, at) {
  return [plane.geometry.x, plane.geometry.y].map((axis, i) => {
    const value = axis.value(at[i]);
    if (axis.log) return rounded(value, value * Math.min(2 * axis.resolution, 0.1));
    return (plot.floored[i] ? value : Math.abs(value)) < ON_AXIS * axis.resolution
      ? "0"
      : rounded(value, axis.resolution);
  });
}

/**
 * The start at a pixel. What the axes do not show is as in `from`, or else in the start in focus.
 * @type {(display: Display, at: Pixel, from?: string) => string}
 */
export function pointAt(display, at, from) {
  const { plot } = display;
  const [state, own] = (from ?? (link.starts().at(link.selected() ?? -1) ?? plot.base).split("@")[0]).split("@");
  const [values, coordinates] = [state.split(","), coordinatesAt(display, at)];
  plot.axes.forEach((variable, i) => variable !== null && (values[variable] = coordinates[i]));
  const time = plot.kind === "slopes" ? coordinates[0] : own;
  return values.join(",") + (Number(time) ? `@${time}` : "");
}

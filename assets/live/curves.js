// The curves of the time series as drawn, for marking them at a time and reading them off.

import { rounded } from "../dom.js";
import { decode } from "../painter.js";

/**
 * @typedef {{ label: string, style: number, factor: number, offset: number }} Curve
 * Its value times `factor`, plus `offset`, is its height on the left-hand scale.
 * @typedef {{ times: Float64Array, rows: Float64Array[], period: number | null }} CurveTrack
 */

/** @type {(tracks: any) => CurveTrack[]} For each trajectory, a row of heights for each curve. */
export function curveTracks({ times, rows, periods, series }) {
  /** @type {Curve[]} */
  const curves = series.curves;
  /** @type {Float64Array} */
  const moments = decode(series.times ?? times);
  const heights = curves.map(({ style, factor, offset }, i) =>
    Float64Array.from(decode(series.rows?.[i] ?? rows[style]), (/** @type {number} */ n) => n * factor + offset),
  );
  let from = 0;
  return periods.map((/** @type {number | null} */ period) => {
    let to = from;
    while (to < moments.length && !Number.isNaN(moments[to])) to += 1;
    const own = (/** @type {Float64Array} */ row) => row.subarray(from, to);
    // Expressions come with every turn of a closed orbit, as they need not repeat with it.
    const track = { times: own(moments), rows: heights.map(own), period: series.rows ? null : period };
    from = to + 1;
    return track;
  });
}

/**
 * Words for the heights that are on the axis `y`. They are `exact` at the steps of a map.
 * @type {(curves: Curve[], heights: number[], y: any, exact?: boolean) => string[]}
 */
export function readings(curves, heights, y, exact = false) {
  return heights.flatMap((height, i) => {
    if (!y.holds(y.pixel(height))) return [];
    const { label, factor, offset } = curves[i];
    // A chord is true to within a pixel, so that is as many digits as are shown.
    const own = (height - offset) / factor;
    const value = y.log || exact ? Number(own.toPrecision(exact ? 4 : 2)) : rounded(own, (2 * y.resolution) / factor);
    return [`${label} ≈ ${value}`.replaceAll(" ", "\u00a0")];
  });
}

// The points of each trajectory as drawn, for finding what is under the pointer or at a time.

import { curveTracks } from "./live/curves.js";
import { decode } from "./painter.js";

const MOST_TURNS = 40;
const MOST_STAIRS = 200;
const cache = new WeakMap();

/** For each trajectory: its times, two rows for the plane, any period, and its curves in the time series. */
export function tracksOf(picture) {
  if (!cache.has(picture)) {
    const times = decode(picture.tracks.times);
    const rows = picture.tracks.rows.map(decode);
    const places = picture.tracks.places.length ? picture.tracks.places.map(decode) : rows;
    const curves = curveTracks(picture.tracks);
    const { form } = picture.tracks;
    let from = 0;
    const tracks = picture.tracks.periods.map((period, index) => {
      let to = from;
      while (!Number.isNaN(times[to])) to += 1;
      const own = (row) => row.subarray(from, to);
      const track = { times: own(times), places: places.map(own), period, curves: curves[index], form };
      from = to + 1;
      return track;
    });
    cache.set(picture, tracks);
  }
  return cache.get(picture);
}

/** Some rows of a track at a time, along the chords that are drawn. NaN before it starts and after it stops. */
export function valuesAt({ times, period }, rows, time, log = false) {
  const last = times.at(-1);
  if (period && time > last) time = last - period + ((time - last) % period);
  if (time < times[0] || time > last + 1e-6 * Math.abs(last)) return rows.map(() => NaN);
  const after = times.findIndex((other) => other > time);
  if (after < 1) return rows.map((row) => row.at(after));
  const share = (time - times[after - 1]) / (times[after] - times[after - 1]);
  return rows.map((row) => {
    const [a, b] = [row[after - 1], row[after]];
    return log && a > 0 && b > 0 ? a * (b / a) ** share : a + (b - a) * share;
  });
}

/** The index of the track with a line within `reach` of a pixel, or null. */
export function nearest(tracks, linesOf, geometry, [x, y], reach) {
  let found = null;
  tracks.forEach((track, index) => {
    for (const [xs, ys] of linesOf(track, geometry.x.high)) {
      let [ax, ay] = [NaN, NaN];
      for (let i = 0; i < xs.length; i++) {
        const [bx, by] = [geometry.x.pixel(xs[i]) - x, geometry.y.pixel(ys[i]) - y];
        const [dx, dy] = [bx - ax, by - ay];
        const along = Math.min(Math.max(-(ax * dx + ay * dy) / (dx * dx + dy * dy || 1), 0), 1);
        const distance = Math.hypot(ax + along * dx, ay + along * dy);
        if (distance < reach) [found, reach] = [index, distance];
        [ax, ay] = [bx, by];
      }
    }
  });
  return found;
}

/** Some rows of a map's track at a whole step. NaN if it does not have that step. */
export function valuesAtStep({ times }, rows, step) {
  const at = times.lastIndexOf(step);
  return rows.map((row) => row[at] ?? NaN);
}

/** The lines of a track on the phase plot. A map's dot is a line of no length. */
export function planeLines(track) {
  const { places, form } = track;
  if (form === "curve") return [places];
  if (form === "dots") return (track.lines ??= [places.map((row) => Array.from(row).flatMap((n) => [n, n, NaN]))]);
  const twice = Array.from(places[0].subarray(0, MOST_STAIRS + 1)).flatMap((n) => [n, n]);
  return [[twice.slice(0, -1), [0, ...twice.slice(2)]]];
}

/** The lines of a track in a time series that runs to `end`, with a closed orbit's repeats. */
export function seriesLines({ curves: { times, rows, period } }, end) {
  const last = times.at(-1);
  const from = times.findIndex((time) => time >= last - period);
  const turns = period ? Math.min(Math.ceil((end - last) / period), MOST_TURNS) : 0;
  const lines = rows.map((row) => [times, row]);
  for (let turn = 1; turn <= turns; turn++) {
    const later = times.slice(from).map((time) => time + turn * period);
    lines.push(...rows.map((row) => [later, row.subarray(from)]));
  }
  return lines;
}

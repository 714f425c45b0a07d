// The points of each trajectory as drawn, for finding what is under the pointer or at a time.

import { decode } from "./painter.js";

const cache = new WeakMap();

/** For each trajectory, its times and a row of values for each species. */
export function tracksOf(picture) {
  if (!cache.has(picture)) {
    const [times, ...rows] = picture.tracks.map(decode);
    const tracks = [];
    let from = 0;
    times.forEach((time, to) => {
      if (!Number.isNaN(time)) return;
      tracks.push({ times: times.subarray(from, to), rows: rows.map((r) => r.subarray(from, to)) });
      from = to + 1;
    });
    cache.set(picture, tracks);
  }
  return cache.get(picture);
}

/** The values at a time, along the chords that the time series draws. NaN after a track stops. */
export function stateAt({ times, rows }, time, log) {
  if (time > times.at(-1) * (1 + 1e-6)) return rows.map(() => NaN);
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
    for (const [xs, ys] of linesOf(track)) {
      let [ax, ay] = [NaN, NaN];
      for (let i = 0; i < xs.length; i++) {
        const [bx, by] = [geometry.x.pixel(xs[i]) - x, geometry.y.pixel(ys[i]) - y];
        const [dx, dy] = [bx - ax, by - ay];
        const along = Math.min(Math.max(-(ax * dx + ay * dy) / (dx * dx + dy * dy), 0), 1);
        const distance = Math.hypot(ax + along * dx, ay + along * dy);
        if (distance < reach) [found, reach] = [index, distance];
        [ax, ay] = [bx, by];
      }
    }
  });
  return found;
}

export const planeLines = (track) => [track.rows];
export const seriesLines = (track) => track.rows.map((row) => [track.times, row]);

// What is drawn without the server: new starts, the trajectory under the pointer, and the dots
// and cursor of a moment in time.

import { byId, rounded, setText } from "./dom.js";
import { readings } from "./live/curves.js";
import { colour, scale } from "./page/look.js";
import { drawLines, drawMarkers } from "./painter.js";
import * as store from "./page/link.js";
import { placeOfStart, placesStarts } from "./pointer/places.js";
import { planeLines, seriesLines, tracksOf, valuesAt, valuesAtStep } from "./tracks.js";

export class Overlay {
  #state = { hovered: null, hoverTime: null, playTime: null, cursor: null };
  #blank = true;

  constructor(display) {
    this.display = display;
    display.subscribe(() => this.#draw());
  }

  /** Sets `hovered` (an index), `hoverTime` or `playTime` (shares of the duration), or `cursor` (a pixel). */
  set(changes) {
    if (Object.entries(changes).every(([key, value]) => this.#state[key] === value)) return;
    Object.assign(this.#state, changes);
    [...byId("start-list").children].forEach((row, i) => {
      row.classList.toggle("hovered", i === this.#state.hovered);
    });
    this.#draw();
  }

  #draw() {
    const { plane, series, picture } = this.display;
    if (!picture || !plane.geometry || !series.geometry) return;
    const { hovered, hoverTime, playTime, cursor } = this.#state;
    const moment = hoverTime ?? playTime;
    const drawn = new Set(new URLSearchParams(picture.link).get("start")?.split(";"));
    const awaited = store.starts().filter((start) => placesStarts(this.display) && !drawn.has(start));
    const blank = hovered === null && moment === null && !cursor && !awaited.length;
    if (blank && this.#blank) return;
    this.#blank = blank;
    for (const plot of [plane, series]) plot.element.classList.toggle("overlaid", !blank);

    const surfaces = [plane, series].map((plot) => [plot.canvas("overlay"), plot.geometry]);
    const tracks = tracksOf(picture);
    for (const start of awaited) {
      this.#mark(surfaces[0], placeOfStart(this.display, start), "square", 7, colour("paper"));
    }
    if (cursor) this.#crosshair(surfaces[0], cursor);
    if (tracks[hovered]) this.#glow(surfaces, tracks[hovered]);
    setText(byId("readout"), moment === null ? "" : this.#moment(surfaces, tracks, moment));
  }

  #crosshair(surface, [across, down]) {
    const { x, y } = surface[1];
    const line = { color: colour("ink"), width: 1, dash: "4,4" };
    const [here, level] = [x.value(across), y.value(down)];
    this.#line(surface, [x.value(x.from), x.value(x.to), NaN, here, here], [level, level, NaN, y.value(y.from), y.value(y.to)], line);
  }

  #glow(surfaces, track) {
    const line = { color: colour("glow"), width: 8, dash: "solid" };
    [planeLines, seriesLines].forEach((linesOf, i) => {
      const lines = linesOf(track, surfaces[i][1].x.high);
      for (const [xs, ys] of lines) this.#line(surfaces[i], xs, ys, line);
    });
  }

  /** Marks every trajectory at a time, and returns the words for it. */
  #moment([plane, series], tracks, share) {
    const { x, y } = series[1];
    const { discrete } = this.display.drawn.model;
    const time = discrete ? Math.round(share * x.high) : share * x.high;
    const valuesOf = discrete ? valuesAtStep : valuesAt;
    const cursor = { color: colour("ink"), width: 1, dash: "solid" };
    this.#line(series, [time, time], [y.value(y.from), y.value(y.to)], cursor);
    const chosen = this.#state.hovered ?? this.display.drawn.strongest;
    const { curves } = this.display.picture.tracks.series;
    const states = tracks.map((track) => valuesOf(track.curves, track.curves.rows, time, y.log));
    states.forEach((state, index) => {
      const size = index === chosen ? 11 : 8;
      const place = valuesOf(tracks[index], tracks[index].places, time);
      this.#mark(plane, place, "circle", size, colour("dot"));
      state.forEach((n, i) => this.#mark(series, [time, n], "circle", size - 3, colour(`species-${curves[i].style + 1}`)));
    });
    const clock = this.display.drawn.model.elapsed;
    const values = readings(curves, states[chosen] ?? [], y, discrete);
    return [`${clock} = ${discrete ? time : rounded(time, x.resolution)}`, ...values].filter(Boolean).join("   ").replaceAll("-", "−");
  }

  #line([context, geometry], xs, ys, line) {
    context.save();
    context.lineJoin = "round";
    if (line.dash === "solid") context.lineCap = "round";
    drawLines(context, geometry, xs, ys, { line: { ...line, width: line.width * scale() } });
    context.restore();
  }

  #mark([context, geometry], [x, y], symbol, size, color) {
    const line = { color: colour("ink"), width: symbol === "square" ? 1.8 : 1 };
    drawMarkers(context, geometry, [x], [y], { symbol, size: size * scale(), color, line });
  }
}

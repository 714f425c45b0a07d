// What moves on a sweep without the server: the current values, and the track of the hysteresis.

import { rounded, spelt } from "./dom.js";
import { Geometry } from "./geometry.js";
import { colour, scale } from "./page/look.js";
import { decode, drawLines, drawMarkers } from "./painter.js";
import { prefersStillness } from "./preferences.js";
import * as store from "./page/link.js";

const RUN = 9000; // milliseconds, up and down

export class SweepMarks {
  #plots = [];
  #free = [];
  #tracks = [];
  #story = null;
  #share = 1;
  #frame = null;

  constructor(chart) {
    this.chart = chart;
    const { element } = chart;
    element.addEventListener("pointerdown", (event) => {
      if (event.button !== 0 || !this.#plots.some((plot) => plot.holds(...chart.locate(event)))) return;
      element.setPointerCapture(event.pointerId);
      if (event.pointerType !== "touch") this.#set(event); // a finger may only be scrolling
    });
    for (const name of ["pointermove", "pointerup"]) {
      element.addEventListener(name, (event) => element.hasPointerCapture(event.pointerId) && this.#set(event));
    }
    element.addEventListener("lostpointercapture", store.endGesture);
  }

  show({ panels, free, tracks, unfinished }) {
    this.#plots = panels.map((panel) => new Geometry(panel, this.chart.width, this.chart.height));
    this.#free = Object.keys(free);
    this.#tracks = tracks.map((trace) => ({
      ...trace,
      x: decode(trace.x),
      y: decode(trace.y),
    }));
    if (unfinished) return this.draw(); // the tracks come with the cycles
    const story = JSON.stringify(["model", "sweep-kind", "sweep-parameter", "sweep-range"].map(store.get));
    if (story !== this.#story && !prefersStillness()) this.play();
    this.#story = story;
    this.draw();
  }

  play() {
    cancelAnimationFrame(this.#frame);
    const began = performance.now();
    const advance = () => {
      this.#share = this.#tracks.length ? Math.min((performance.now() - began) / RUN, 1) : 1;
      this.draw();
      if (this.#share < 1) this.#frame = requestAnimationFrame(advance);
    };
    advance();
  }

  draw() {
    const plots = this.#plots;
    if (!plots.length) return;
    const context = this.chart.canvas("marks");
    const [x, y] = this.#free.map((name) => Number(store.get(name)));
    for (const track of this.#tracks) this.#drawTrack(context, plots[Number(track.yaxis.slice(1) || 1) - 1], track);
    if (y !== undefined) return dot(context, plots[0], x, y, 15);
    for (const plot of x === undefined ? [] : plots) {
      const line = { color: colour("ink"), width: 1.5 * scale(), dash: "solid" };
      context.save();
      drawLines(context, plot, [x, x], [plot.y.low, plot.y.high], { line });
      context.restore();
    }
  }

  /** The way up takes the first half of the time. Its arrowheads come when it is done. */
  #drawTrack(context, plot, track) {
    const done = Math.min(2 * this.#share - (track.name.includes("up") ? 0 : 1), 1);
    if (done <= 0 || (track.fill && done < 1)) return;
    const count = Math.ceil(done * track.x.length);
    context.save();
    drawLines(context, plot, track.x.subarray(0, count), track.y, track);
    context.restore();
    if (done < 1) dot(context, plot, track.x[count - 1], track.y[count - 1], 13);
  }

  #set(event) {
    const [plot] = this.#plots;
    const at = this.chart.locate(event);
    const changes = this.#free.map((name, i) => [name, valueAt([plot.x, plot.y][i], at[i])]);
    if (changes.every(([name]) => store.get(name))) store.edit(Object.fromEntries(changes), "sweep");
  }
}

function dot(context, plot, x, y, size) {
  const line = { color: colour("ink"), width: 2 * scale() };
  drawMarkers(context, plot, [x], [y], { symbol: "circle", size: size * scale(), color: colour("dot"), line });
}

/** As text, with no more digits than a pixel has, and never beyond the axis. */
function valueAt(axis, pixel) {
  const [low, high] = [axis.from, axis.to].map((end) => Number(axis.value(end).toPrecision(12)));
  const ends = store.get("sweep-kind") === "map" ? [low, high] : store.get("sweep-range").split(",").map(Number);
  const value = Number(rounded(axis.value(pixel), 3 * Math.abs(axis.value(pixel + 1) - axis.value(pixel))));
  return spelt(Math.min(Math.max(value, ends[0]), ends[1]));
}

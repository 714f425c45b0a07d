// What moves on a sweep without the server: the current values, a box to zoom into, and the track of the hysteresis.

import { rounded, spelt } from "./dom.js";
import { Geometry } from "./geometry.js";
import { colour, scale } from "./page/look.js";
import { notify } from "./page/messages.js";
import { decode, drawLines, drawMarkers } from "./painter.js";
import { prefersStillness } from "./preferences.js";
import * as store from "./page/link.js";

const RUN = 9000; // milliseconds, up and down
const GRIP = 7; // pixels: this near the current value a drag moves it, and a smaller box is a click

export class SweepMarks {
  #plots = [];
  #free = [];
  #tracks = [];
  #story = null;
  #share = 1;
  #frame = null;
  #zooms = [];
  #box = null;

  constructor(chart) {
    this.chart = chart;
    const { element } = chart;
    element.addEventListener("pointerdown", (event) => {
      if (event.button !== 0 || !this.#plots.some((plot) => plot.holds(...chart.locate(event)))) return;
      element.setPointerCapture(event.pointerId);
      this.#box = this.#boxAt(chart.locate(event));
      if (event.pointerType !== "touch" && !this.#box) this.#set(event); // a finger may only be scrolling
    });
    for (const name of ["pointermove", "pointerup"]) {
      element.addEventListener(name, (event) => {
        if (!element.hasPointerCapture(event.pointerId)) return;
        if (this.#box) this.#frameBox(event);
        else this.#set(event);
      });
    }
    element.addEventListener("lostpointercapture", () => {
      this.#box = null;
      this.draw();
      store.endGesture();
    });
  }

  show({ panels, free, tracks, unfinished, zooms }) {
    this.#zooms = zooms;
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
    if (this.#box && isWide(this.#box)) drawBox(context, this.#box);
  }

  /** The box that a press begins, or null if the press is to move the current value. */
  #boxAt(from) {
    const index = this.#plots.findIndex((plot) => plot.holds(...from));
    const [plot, name] = [this.#plots[index], this.#zooms[index]];
    const onCursor = Math.abs(plot.x.pixel(Number(store.get(this.#free[0]))) - from[0]) < GRIP;
    return name && !onCursor ? { plot, name, from, to: from } : null;
  }

  /** Follows the pointer with the box's corner. On release it zooms in, or else was a click. */
  #frameBox(event) {
    const box = this.#box;
    const axes = [box.plot.x, box.plot.y];
    box.to = this.chart.locate(event).map((pixel, i) => within(axes[i], pixel));
    if (event.type === "pointermove") return this.draw();
    if (!isWide(box)) return this.#set(event);
    const flat = Math.abs(box.to[1] - box.from[1]) < GRIP;
    const [across, up] = axes.map((axis, i) =>
      [box.from[i], box.to[i]].map((pixel) => (i ? rough(axis, pixel) : Number(valueAt(axis, pixel)))),
    );
    const texts = (flat ? [across] : [up, across]).flatMap((ends) => ends.sort((a, b) => a - b).map(String));
    store.enter({ action: flat ? "sweep_range" : "sweep_zoom", given: box.name, texts }).then(({ refusal }) => {
      if (refusal) notify(refusal.error);
    });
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

const isWide = ({ from, to }) => Math.abs(to[0] - from[0]) >= GRIP;
const within = ({ from, to }, pixel) => Math.min(Math.max(pixel, Math.min(from, to)), Math.max(from, to));
const rough = (axis, pixel) =>
  Number(rounded(axis.value(pixel), 3 * Math.abs(axis.value(pixel + 1) - axis.value(pixel))));

/** A flat box zooms along the parameter alone, so it takes the plot's whole height. */
function drawBox(context, { plot, from, to }) {
  const [top, bottom] = Math.abs(to[1] - from[1]) < GRIP ? [plot.y.to, plot.y.from] : [from[1], to[1]];
  context.save();
  context.beginPath();
  context.rect(from[0], top, to[0] - from[0], bottom - top);
  Object.assign(context, { strokeStyle: colour("ink"), lineWidth: scale(), fillStyle: colour("dot") });
  context.stroke();
  context.globalAlpha = 0.18;
  context.fill();
  context.restore();
}

function dot(context, plot, x, y, size) {
  const line = { color: colour("ink"), width: 2 * scale() };
  drawMarkers(context, plot, [x], [y], { symbol: "circle", size: size * scale(), color: colour("dot"), line });
}

/** As text, with no more digits than a pixel has, and never beyond the axis. */
function valueAt(axis, pixel) {
  const [low, high] = [axis.from, axis.to].map((end) => Number(axis.value(end).toPrecision(12)));
  const ends = store.get("sweep-kind") === "map" ? [low, high] : store.get("sweep-range").split(",").map(Number);
  return spelt(Math.min(Math.max(rough(axis, pixel), ends[0]), ends[1]));
}

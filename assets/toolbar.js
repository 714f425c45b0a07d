// Undo, redo, clear, fill, the layers, and the settings of the time series.

import { connectBox, showValue } from "./boxes.js";
import { byId, rounded, setAttribute } from "./dom.js";
import { dimension, panel } from "./model.js";
import { addStarts } from "./starts.js";
import * as store from "./store.js";
import { windowEnds } from "./zoom.js";

const FILL = { 1: [12], 2: [6, 5], 3: [2, 2, 2] }; // starts along each axis
const LAYERS = ["signs", "eigenvectors"];

export function connectToolbar() {
  const on = (id, action) => byId(id).addEventListener("click", action);
  const shown = () => LAYERS.filter((layer) => store.get("show").split(",").includes(layer));
  on("undo", store.undo);
  on("redo", store.redo);
  on("clear", () => store.edit({ start: "", selected: "" }));
  on("fill", fill);
  on("log-scale", () => store.edit({ scale: store.get("scale") ? "" : "log" }));
  for (const layer of LAYERS) {
    on(`show-${layer}`, () => {
      const show = LAYERS.filter((other) => shown().includes(other) !== (other === layer));
      store.edit({ show: show.join(",") });
    });
  }
  connectBox(byId("duration"), "duration");

  store.subscribe(() => {
    byId("undo").disabled = !store.canUndo();
    byId("redo").disabled = !store.canRedo();
    byId("drop-data").hidden = !store.get("data-rows");
    byId("clear").disabled = !store.get("start");
    setAttribute(byId("log-scale"), "aria-checked", Boolean(store.get("scale")));
    for (const layer of LAYERS) {
      setAttribute(byId(`show-${layer}`), "aria-checked", shown().includes(layer));
    }
    showValue(byId("duration"), store.get("duration"));
  });
}

/** A grid of starts over the window. Each axis has its own margin, so none is on a diagonal. */
function fill() {
  let points = [[]];
  FILL[dimension()].forEach((count, axis) => {
    const [low, high] = windowEnds()[axis];
    const [from, margin] = [panel().signed ? low : Math.max(low, 0), 0.03 + 0.012 * axis];
    const place = (_, k) => from + (high - from) * (margin + ((1 - 2 * margin) * k) / (count - 1));
    const values = Array.from({ length: count }, place).map((n) => rounded(n, (high - from) / 500));
    points = points.flatMap((point) => values.map((value) => [...point, value]));
  });
  addStarts(points.map(String).filter((point) => !store.starts().includes(point)));
}

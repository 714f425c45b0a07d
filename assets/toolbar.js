// Undo, redo, clear, fill, the layers, and the settings of the time series.

import { connectBox, showValue } from "./boxes.js";
import { byId } from "./dom.js";
import { pointAt } from "./pointer.js";
import { addStarts } from "./starts.js";
import * as store from "./store.js";

const FILL = [6, 5];
const LAYERS = ["signs", "eigenvectors"];

export function connectToolbar(plane) {
  const on = (id, action) => byId(id).addEventListener("click", action);
  const shown = () => LAYERS.filter((layer) => store.get("show").split(",").includes(layer));
  on("undo", store.undo);
  on("redo", store.redo);
  on("clear", () => store.edit({ start: "", selected: "" }));
  on("fill", () => plane.geometry && fill(plane.geometry));
  on("log-scale", () => store.edit({ scale: store.get("scale") ? "" : "log" }));
  for (const layer of LAYERS) {
    on(`show-${layer}`, () => {
      const show = LAYERS.filter((other) => shown().includes(other) !== (other === layer));
      store.edit({ show: show.join(",") });
    });
  }
  connectBox(byId("duration"), "duration");

  addEventListener("pointerdown", ({ target }) => {
    if (!target.closest("#layers")) byId("layers").open = false;
  });
  addEventListener("keydown", (event) => {
    if (event.target.matches("input[type=text]")) return;
    const key = event.key.toLowerCase();
    if (key === "escape") {
      byId("layers").open = false;
      store.toggleSelected(null);
    } else if ((event.ctrlKey || event.metaKey) && (key === "z" || key === "y")) {
      event.preventDefault();
      (key === "y" || event.shiftKey ? store.redo : store.undo)();
    }
  });

  store.subscribe(() => {
    byId("undo").disabled = !store.canUndo();
    byId("redo").disabled = !store.canRedo();
    byId("clear").disabled = !store.get("start");
    byId("log-scale").setAttribute("aria-checked", Boolean(store.get("scale")));
    for (const layer of LAYERS) {
      byId(`show-${layer}`).setAttribute("aria-checked", shown().includes(layer));
    }
    showValue(byId("duration"), store.get("duration"));
  });
}

/** A grid of starts over the part of the plane that is in view. */
function fill(geometry) {
  const [across, up] = [geometry.x, geometry.y].map((axis, i) => {
    const from = axis.pixel(Math.max(axis.low, 0));
    const place = (_, k) => from + (axis.to - from) * (0.03 + (0.94 * k) / (FILL[i] - 1));
    return Array.from({ length: FILL[i] }, place);
  });
  const points = across.flatMap((x) => up.map((y) => pointAt(geometry, [x, y])));
  addStarts(points.filter((point) => !store.starts().includes(point)));
}

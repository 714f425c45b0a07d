// Zooming and panning: turns the plane's axes into the window of the link.

import { byId, rounded } from "./dom.js";
import { notify } from "./messages.js";
import * as store from "./store.js";

const STEP = 1.5;
const GUTTER = 10; // pixels that the server adds before 0

export function connectZoom(display, limits) {
  const { plane } = display;

  function setWindow(ends, gesture) {
    const drawable = ends.every(([low, high]) => {
      const wide = high - low > Math.max(2 * limits.narrowest * high, 1e4 * limits.smallest);
      return wide && high < limits.largest / 2;
    });
    const text = ends.flatMap(([low, high]) => [low, high].map((n) => rounded(n, (high - low) / 999)));
    if (drawable) store.edit({ window: text.join(",") }, gesture);
    else notify("That is as far as the zoom goes.");
  }

  function zoom(factor) {
    const [a, b, c, d] = store.get("window").split(",").map(Number);
    const scaled = ([low, high]) => {
      const span = (high - low) * factor;
      const from = low > 0 ? Math.max((low + high - span) / 2, 0) : 0;
      return [from, from + span];
    };
    setWindow([[a, b], [c, d]].map(scaled));
  }

  plane.ready.then(() => {
    plane.graph.on("plotly_relayout", (changes) => {
      if (!Object.keys(changes).some((key) => key.includes("axis.range"))) return;
      // There is nothing to see below 0, so a window that has slid there slides back.
      const ends = ({ low, high, resolution }) =>
        low < 0 ? [0, high - low - GUTTER * resolution] : [low, high];
      setWindow([plane.geometry.x, plane.geometry.y].map(ends), "zoom");
      plane.invalidate();
      display.restSoon();
    });
  });
  plane.element.addEventListener("wheel", () => plane.uncover(), { capture: true, passive: true });
  byId("zoom-in").addEventListener("click", () => zoom(1 / STEP));
  byId("zoom-out").addEventListener("click", () => zoom(STEP));
  byId("fit").addEventListener("click", () => display.picture && store.edit(display.picture.fit));
  display.subscribe((picture) => byId("fit").classList.toggle("needed", picture.hides));
}

// The dark theme and projector mode, which the server needs to know to draw the plots.

import { byId, setAttribute, setText } from "./dom.js";
import { prefer, preference } from "./preferences.js";
import * as store from "./store.js";

const USUAL_SIZE = 16;
const root = document.documentElement;
const darkSystem = matchMedia("(prefers-color-scheme: dark)");
const listeners = [];
let current = { name: "light", scale: 1, colours: {} };

const wantsDark = () => (preference("theme") ?? (darkSystem.matches ? "dark" : "")) === "dark";
root.dataset.theme = wantsDark() ? "dark" : "light";

/** As the routes spell it. */
export const look = () => current.name;
/** How much larger than usual everything on a plot is. */
export const scale = () => current.scale;
/** A colour of the theme in use, for a canvas. */
export const colour = (name) => (current.colours[name] ??= getComputedStyle(root).getPropertyValue(`--${name}`).trim());
export const onLook = (listener) => listeners.push(listener);
export const projecting = () => Boolean(store.get("projector"));
export const toggleProjector = () => store.edit({ projector: projecting() ? "" : "1" });

export function connectLook() {
  let projected = null;
  store.subscribe(() => {
    if (projected !== (projected = projecting())) apply();
  });
  addEventListener("resize", () => store.link() && apply());
  darkSystem.addEventListener("change", apply);
  byId("project").addEventListener("click", toggleProjector);
  byId("theme").addEventListener("click", () => {
    prefer("theme", wantsDark() ? "light" : "dark");
    apply();
  });
}

function apply() {
  root.toggleAttribute("data-projector", projecting());
  root.dataset.theme = wantsDark() && !projecting() ? "dark" : "light";
  setText(byId("project"), projecting() ? "Exit" : "Project");
  setAttribute(byId("project"), "aria-label", projecting() ? "Exit projector mode" : "Project: projector mode");
  setAttribute(byId("theme"), "aria-pressed", wantsDark());
  if (!projecting() && document.fullscreenElement) document.exitFullscreen();
  const size = parseFloat(getComputedStyle(root).fontSize) / USUAL_SIZE;
  const scale = projecting() ? Math.min(Math.max(size, 1), 9) : 1;
  current = { name: projecting() ? scale.toFixed(2) : root.dataset.theme, scale, colours: {} };
  for (const listener of listeners) listener();
}

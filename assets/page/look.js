// The dark theme and projector mode, which the server needs to know to draw the plots.

import { byId, setAttribute, setText } from "../dom.js";
import { prefer, preference } from "../preferences.js";
import { on } from "./dash.js";
import * as link from "./link.js";

const USUAL_SIZE = 16;
const root = document.documentElement;
const darkSystem = matchMedia("(prefers-color-scheme: dark)");
const wantsDark = () => (preference("theme") ?? (darkSystem.matches ? "dark" : "")) === "dark";
root.dataset.theme = wantsDark() ? "dark" : "light";
let current = { name: root.dataset.theme, scale: 1, colours: /** @type {Record<string, string>} */ ({}) };

/** As the server spells it. */
export const look = () => current.name;
/** How much larger than usual everything on a plot is. */
export const scale = () => current.scale;
/** @type {(name: string) => string} A colour of the theme in use, for a canvas. */
export const colour = (name) => (current.colours[name] ??= getComputedStyle(root).getPropertyValue(`--${name}`).trim());
export const projecting = () => Boolean(link.get("projector"));
export const toggleProjector = () => link.edit({ projector: projecting() ? "" : "1" });

/** Each change is told by a `look` event on the window. */
export function connectLook() {
  apply();
  link.subscribe(() => root.hasAttribute("data-projector") !== projecting() && apply());
  addEventListener("resize", apply);
  darkSystem.addEventListener("change", apply);
  on("click", "#project", toggleProjector);
  on("click", "#theme", () => {
    prefer("theme", wantsDark() ? "light" : "dark");
    apply();
  });
}

function apply() {
  const theme = (root.dataset.theme = wantsDark() && !projecting() ? "dark" : "light");
  root.toggleAttribute("data-projector", projecting());
  const compact = innerWidth < (projecting() ? 720 : 1000) || (innerHeight < 540 && !projecting());
  if (compact) root.dataset.compact = innerWidth > Math.max(1.1 * innerHeight, 559) ? "side" : "stack";
  else delete root.dataset.compact;
  setText(byId("project"), projecting() ? "Exit" : "Project");
  setAttribute(byId("project"), "aria-label", projecting() ? "Exit projector mode" : "Project: projector mode");
  setAttribute(byId("theme"), "aria-pressed", wantsDark());
  if (!projecting() && document.fullscreenElement) document.exitFullscreen();
  const size = parseFloat(getComputedStyle(root).fontSize) / USUAL_SIZE;
  const scale = projecting() ? Math.min(Math.max(size, 1), 9) : 1;
  current = { name: projecting() ? scale.toFixed(2) : theme, scale, colours: {} };
  dispatchEvent(new Event("look"));
}

// Keys that work anywhere on the page, and those that a clicker sends.

import { active, begin, leave, paged, turn } from "./activity.js";
import { openDialog } from "./dialogs.js";
import { byId, setAttribute } from "./dom.js";
import { projecting, toggleProjector } from "./look.js";
import { choosePreset, panel } from "./model.js";
import { closeMenus, page } from "./navigation.js";
import { prefer, preference } from "./preferences.js";
import * as store from "./store.js";

const TURNS = { ArrowRight: "forward", ArrowDown: "forward", PageDown: "forward", ArrowLeft: "back", ArrowUp: "back", PageUp: "back" };
const LETTERS = {
  p: toggleProjector,
  c: () => byId("clear").click(),
  b: () => (store.get("build-step") ? leave() : begin("build-step=1")),
  f: () => (document.fullscreenElement ? document.exitFullscreen() : document.fullscreenEnabled && document.documentElement.requestFullscreen()),
  "?": () => openDialog("help"),
};

const singleKeys = () => preference("single-keys") !== "off";

export function connectShortcuts() {
  // Before the sliders, which have their own use for the page keys.
  addEventListener("keydown", pressed, true);
  // After a drag, the arrows of a clicker must turn the step and leave the slider alone.
  addEventListener("pointerup", ({ target }) => {
    if (paged() || projecting()) target.closest?.("input[type=range], .plot")?.blur();
  });
  const toggle = byId("single-keys");
  setAttribute(toggle, "aria-checked", singleKeys());
  toggle.addEventListener("click", () => {
    prefer("single-keys", singleKeys() ? "off" : "on");
    setAttribute(toggle, "aria-checked", singleKeys());
  });
}

function pressed(event) {
  if (!store.link() || event.altKey || document.querySelector("dialog[open]")) return;
  const action = actionOf(event);
  if (!action) return;
  event.preventDefault();
  event.stopPropagation();
  action();
}

function actionOf({ key, target, ctrlKey, metaKey, shiftKey }) {
  const letter = key?.toLowerCase();
  const typing = target.matches("input[type=text], textarea");
  if (TURNS[key] && !ctrlKey && !metaKey) return turning(key, target);
  if (typing) return null;
  if (ctrlKey || metaKey) return { z: shiftKey ? store.redo : store.undo, y: store.redo }[letter];
  if (key === "Escape") return escape;
  if (!singleKeys() || target.matches("select")) return null;
  if (key === " ") {
    // A button that was only clicked last should not take the space bar from a teacher.
    const own = target.matches("button, summary, .view") && !(projecting() && pointed);
    return own ? null : () => byId("play").click();
  }
  const preset = /^[1-9]$/.test(key) && panel().presets[key - 1];
  return preset ? () => choosePreset(preset) : Object.hasOwn(LETTERS, letter) && LETTERS[letter];
}

let pointed = false;
addEventListener("pointerdown", () => (pointed = true), true);
addEventListener("keyup", ({ key }) => key === "Tab" && (pointed = false), true);

function turning(key, target) {
  const ownsArrows = target.matches("input, select, textarea, .plot, .view");
  if (target.matches("select, textarea") || (key.startsWith("Arrow") && ownsArrows)) return null;
  if (paged()) return () => turn(TURNS[key]);
  const begins = projecting() && !active() && !ownsArrows && page() === "explore";
  return begins && TURNS[key] === "forward" ? () => begin("build-step=1") : null;
}

/** Undoes the innermost thing that is open. */
function escape() {
  if (closeMenus()) return;
  if (store.selected() !== null) store.toggleSelected(null);
  else if (active()) leave();
  else if (projecting()) toggleProjector();
}

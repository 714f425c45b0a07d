// Keys that work anywhere on the page, and those that a clicker sends.

import { byId, setAttribute } from "../dom.js";
import { all, on } from "../page/dash.js";
import { isApplied, send } from "../page/forms.js";
import { scrollLesson } from "../page/lessons.js";
import * as link from "../page/link.js";
import { projecting, toggleProjector } from "../page/look.js";
import { closeMenus } from "../page/menus.js";
import { complain } from "../page/messages.js";
import { prefer, preference } from "../preferences.js";

/** @type {Record<string, string>} */
const TURNS = {
  ArrowRight: "forward",
  ArrowDown: "forward",
  PageDown: "forward",
  ArrowLeft: "back",
  ArrowUp: "back",
  PageUp: "back",
};
/** @type {Record<string, () => unknown>} */
const LETTERS = {
  p: toggleProjector,
  c: () => send(byId("clear"), []),
  b: blank,
  ".": blank,
  s: () => link.enter(link.get("build-step") ? { action: "leave" } : { action: "begin", given: "build-step=1" }),
  f: () =>
    document.fullscreenElement
      ? document.exitFullscreen()
      : document.fullscreenEnabled && document.documentElement.requestFullscreen(),
  "?": () => byId("open-help").click(),
};

/** Pixels within which the worked steps count as being at a heading, or at their end. */
const NEAR = 24;

const singleKeys = () => preference("single-keys") !== "off";
const paged = () => ["build-step", "lesson-step", "quiz-answer"].some((key) => link.get(key));
const webbed = () => document.body.dataset.plot === "cobweb" && link.page() === "explore";
/** @type {(element: Element) => boolean} */
const overflows = (element) => element.scrollHeight > element.clientHeight + 1;
/** Whether the focus was last moved by Tab, and not by a pointer. */
let tabbed = false;
/** @type {Element | null} A menu that has the focus only because it was used. */
let usedMenu = null;
/** Milliseconds within which letters spell one entry of a menu. */
const SPELLING = 500;
let spelt = -Infinity;

export function connectShortcuts() {
  on("keydown", "*", (target, event) => {
    if (unblank()) {
      event.preventDefault();
      return event.stopPropagation();
    }
    const dialog = /** @type {HTMLDialogElement | null} */ (document.querySelector("dialog[open]"));
    // A clicker has no other way out of a dialog, such as that of the QR code.
    if (dialog && dialog.id !== "tour" && projecting() && event.key?.startsWith("Page") && !overflows(dialog))
      dialog.close();
    if (!link.link() || event.altKey || dialog) return;
    // A menu keeps the focus after a choice, and would take the next key for another choice.
    const plain = event.key?.length === 1 || Boolean(TURNS[event.key]);
    const spelling = event.key?.length === 1 && event.timeStamp - spelt < SPELLING;
    const idle = target === usedMenu && plain && !spelling;
    if (idle) target.blur();
    else if (target.matches("select")) spelt = event.timeStamp;
    const action = actionOf(idle ? document.body : target, event);
    if (idle && !event.ctrlKey && !event.metaKey) event.preventDefault();
    if (!action) return;
    event.preventDefault();
    event.stopPropagation();
    action();
  });
  on("pointerdown", "*", () => (tabbed = false));
  on("mousedown", "select", (menu) => (usedMenu = menu));
  on("change", "select", (menu) => (usedMenu = tabbed ? null : menu));
  on("focusout", "select", () => (usedMenu = null));
  on("click", "*", unblank);
  on("keyup", "*", (_, { key }) => key === "Tab" && (tabbed = true));
  // After a drag, the arrows of a clicker must turn the step and leave the slider alone.
  on("pointerup", "input[type=range], .plot", (element) => (paged() || projecting()) && element.blur());
  on("pointerup", ".plot", (element) => webbed() && element.blur());
  on("click", "[data-dialog=help], #take-tour", ({ id }) =>
    import("../later/help.js")
      .then((help) => (id === "take-tour" ? help.beginTour() : help.showCitation()))
      .catch(() => complain("The tour and the citation did not load. Reload the page: your work is kept.")),
  );
  setAttribute(byId("single-keys"), "aria-checked", singleKeys());
  on("click", "#single-keys", (toggle) => {
    prefer("single-keys", singleKeys() ? "off" : "on");
    setAttribute(toggle, "aria-checked", singleKeys());
  });
}

/** @type {(target: Element, event: KeyboardEvent) => (() => unknown) | null} */
function actionOf(target, { key, ctrlKey, metaKey, shiftKey }) {
  const letter = key?.toLowerCase();
  if (TURNS[key] && !ctrlKey && !metaKey) {
    const turn = () =>
      scrollLesson(TURNS[key] === "forward" ? 1 : -1) || link.enter({ action: "turn_page", given: TURNS[key] });
    const ownsArrows = target.matches("input, select, .plot, .grip, .view");
    const owned = target.matches("textarea") || (key.startsWith("Arrow") && ownsArrows);
    const scrolls = projecting() || (key.startsWith("Page") && !target.matches("input"));
    if (!owned && scrolls && link.page() === "steps") {
      return () => scrollSteps(TURNS[key] === "forward" ? 1 : -1) || turn();
    }
    if (webbed() && !owned && !paged() && !link.get("class-part") && (projecting() || !/Arrow(Up|Down)/.test(key))) {
      return () => byId(`step-${TURNS[key]}`).click();
    }
    const presenting = projecting() || link.get("class-part");
    return !owned && (paged() || (presenting && (!ownsArrows || key.startsWith("Page")))) ? turn : null;
  }
  // Once a typed value is applied, it is the change of the picture that Ctrl+Z undoes.
  const writing = target.matches("input[type=text], textarea");
  if ((ctrlKey || metaKey) && (!writing || isApplied(target)))
    return { z: shiftKey ? link.redo : link.undo, y: link.redo }[letter] ?? null;
  if (writing || (target.matches("input") && /^([\d.,-]|Delete|Backspace)$/.test(key))) return null;
  if (key === "Escape") return escape;
  if ((key === "Delete" || key === "Backspace") && link.selected() !== null) return removeSelected;
  if (!singleKeys() || target.matches("select")) return null;
  if (key === " ") {
    // A button that was only clicked last should not take the space bar from a teacher.
    const own = target.matches("button, summary, .view") && (tabbed || !projecting());
    return own ? null : () => byId("play").click();
  }
  const preset = /^[1-9]$/.test(key) && all(".presets button")[Number(key) - 1];
  return preset ? () => send(preset, []) : Object.hasOwn(LETTERS, letter) ? LETTERS[letter] : null;
}

function removeSelected() {
  const index = link.selected();
  link.edit((pairs) => ({
    start: link
      .starts(pairs)
      .filter((_, i) => i !== index)
      .join(";"),
    selected: "",
  }));
}

/**
 * Scrolls to the next heading of the worked steps, or by most of a screen if that is nearer.
 * @type {(way: number) => boolean} Returns false at the end.
 */
function scrollSteps(way) {
  const view = byId("steps");
  const [scroller, top] = overflows(view) ? [view, view.getBoundingClientRect().top] : [document.documentElement, 0];
  const before = scroller.scrollTop;
  const distances = all("h2, h3:not(h2 + h3)", view).map(
    (heading) => way * (heading.getBoundingClientRect().top - top - 8),
  );
  scroller.scrollBy(0, way * Math.min(...distances.filter((distance) => distance > NEAR), 0.85 * scroller.clientHeight));
  return Math.abs(scroller.scrollTop - before) > NEAR;
}

/** Blacks out the page, as a clicker's blank-screen button does to slides. */
function blank() {
  document.documentElement.toggleAttribute("data-blank", true);
}

/** Brings the page back. Returns whether it was blank. */
function unblank() {
  const was = document.documentElement.hasAttribute("data-blank");
  document.documentElement.removeAttribute("data-blank");
  return was;
}

/** Undoes the innermost thing that is open. */
function escape() {
  if (closeMenus()) return;
  if (link.selected() !== null) link.toggleSelected(null);
  else if (byId("activity").firstChild) {
    // A clicker's slide-show button sends Esc, which must not give a class the answer.
    if (!(projecting() && byId("main").matches(".withholding"))) link.enter({ action: "leave" });
  } else if (projecting()) toggleProjector();
}

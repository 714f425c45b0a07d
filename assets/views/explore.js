// What follows a picture and is no prop of a component: the fates, the key, the scroll, the focus, the player.

import { byId, setAttribute, setText } from "../dom.js";
import { all, on } from "../page/dash.js";
import { showValues } from "../page/forms.js";
import * as link from "../page/link.js";
import { announce, notify } from "../page/messages.js";
import { decode } from "../painter.js";
import { showSliders } from "../pointer/sliders.js";
import { prefersStillness } from "../preferences.js";

/** @import { Display } from "../live/display.js" */

const rows = () => all("#start-list > li");

/** @type {(display: Display, overlay: Overlay, player: { rewind(): void, replay(): void }) => void} */
export function connectExplore(display, overlay, player) {
  on("click", "#undo", link.undo);
  on("click", "#redo", link.redo);
  on("click", "#dismiss", () => notify(""));
  link.subscribe(() =>
    Object.entries(link.canTravel()).forEach(([id, able]) => byId(id).toggleAttribute("disabled", !able)),
  );
  on("click", "#start-list li", (row, { target }) => {
    if (!(/** @type {Element} */ (target).closest("label, .remove, .measures")))
      link.toggleSelected(rows().indexOf(row));
    overlay.set({ hovered: null });
  });
  on("pointerover", "#start-list li", (row) => overlay.set({ hovered: rows().indexOf(row) }));
  byId("start-list").addEventListener("pointerleave", () => overlay.set({ hovered: null }));

  let [inActivity, editing] = [false, false];
  on("click", "#edit-equations", () => (editing = matchMedia("(pointer: fine)").matches));
  on("focusin", "*", (target) => (inActivity = byId("activity").contains(target)));
  on("pointerdown", "*", (target) => (inActivity &&= byId("activity").contains(target)));

  /** @type {Picture | null} */
  let shown = null;
  let [count, stage, announced] = [0, "", ""];
  display.subscribe((picture) => {
    if (picture !== shown && picture.fates) showFates(picture.fates);
    if (picture !== shown) showKey(picture.plane);
    if (picture !== shown && picture === display.drawn) {
      showPage(display.drawn);
      reveal(rows()[link.selected() ?? (rows().length === count + 1 ? count : -1)]);
      count = rows().length;
      if (editing) byId("equations")?.focus();
      editing = false;
      if (inActivity && document.activeElement === document.body)
        (byId("activity").firstChild ? byId("activity") : all("#teach summary")[0]).focus();
      const before = stage;
      stage = all(".asking, .feedback")[0]?.className ?? "";
      if (before === "asking" && stage === "feedback" && !prefersStillness()) player.replay();
      else if (before !== stage) player.rewind();
    }
    shown = picture;
    if (document.body.dataset.picture !== "rest") return;
    const words = all(".outcome > *, .told")
      .map((part) => part.textContent.trim().replace(/([^.?])$/, "$1."))
      .join(" ");
    if (words !== announced) announce((announced = words));
  });
}

/** @param {Drawn} drawn */
function showPage({ click, model, plot }) {
  setAttribute(document.body, "data-plot", plot.kind);
  setAttribute(document.body, "data-dimension", model.labels.length);
  setAttribute(document.body, "data-click", click);
  showSliders();
  showValues();
}

/** @param {Figure} plane The key lists just what this figure draws. */
function showKey(plane) {
  for (const item of all("#plane-key li")) {
    const names = new RegExp(`^(${item.dataset.traces})$`);
    const drawn = plane.data.some(({ name, x }) => names.test(name) && decode(x).some(Number.isFinite));
    item.toggleAttribute("data-drawn", drawn);
  }
}

/** @param {string[][]} fates */
function showFates(fates) {
  const places = all("#start-list .fate");
  // While a picture is on its way, the rows may be those of other starts.
  if (places.length !== fates.length) return;
  fates.forEach((words, i) => {
    words.forEach((text, j) => setText(places[i].children[j], text));
    setAttribute(places[i], "title", words[1]);
  });
}

/** @param {HTMLElement | undefined} row The list scrolls to it, and the page stays where it is. */
function reveal(row) {
  const list = byId("start-list");
  if (row)
    list.scrollTop = Math.min(
      Math.max(list.scrollTop, row.offsetTop + row.offsetHeight - list.clientHeight),
      row.offsetTop,
    );
}

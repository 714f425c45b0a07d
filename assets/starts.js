// The list of trajectories: adding, editing, selecting and removing starts.

import { restore, showValue, submit } from "./boxes.js";
import { byId, setText } from "./dom.js";
import { notify } from "./messages.js";
import { dimension, panel } from "./model.js";
import * as store from "./store.js";

/** The changes that add some starts, or null if there is no room for them. */
export function adding(points) {
  const all = [...store.starts(), ...points];
  return all.length > panel().limits.starts ? null : { start: all.join(";"), selected: "" };
}

export function addStarts(points) {
  const changes = adding(points);
  if (!changes) return notify(panel().limits.tooMany);
  store.edit(changes);
  if (dimension() < 3) setText(byId("hint"), "Click a start □ to pick it out");
  if (points.length === 1) requestAnimationFrame(() => reveal(byId("start-list").lastElementChild));
}

function removeStart(index) {
  const chosen = store.selected();
  const after = chosen === null || chosen === index ? "" : chosen + (chosen < index ? 1 : 0);
  const start = store.starts().filter((_, i) => i !== index);
  store.edit({ start: start.join(";"), selected: String(after) });
}

/** Scrolls the list to a row, and leaves the page where it is. */
function reveal(row) {
  if (!row) return;
  const list = row.parentElement;
  const above = row.offsetTop;
  const below = above + row.offsetHeight - list.clientHeight;
  list.scrollTop = Math.min(Math.max(list.scrollTop, below), above);
}

/** Builds the list, and returns the function that brings it up to date. */
export function buildStarts(overlay) {
  byId("starts").innerHTML = panel().starts;
  const [list, form] = [byId("start-list"), byId("new-start")];
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    const boxes = [...form.querySelectorAll("input")];
    submit(boxes, "start", { texts: boxes.map((box) => box.value) }, ({ point }) => {
      if (!form.isConnected) return; // the model has changed
      if (store.starts().length < panel().limits.starts) boxes.forEach(restore);
      addStarts([point]);
    });
  });

  let shown = null;
  return () => {
    const now = `${store.get("start")}&${store.selected()}`;
    if (now === shown && !list.querySelector("[aria-invalid]")) return;
    shown = now;
    const starts = store.starts();
    while (list.children.length > starts.length) list.lastElementChild.remove();
    while (list.children.length < starts.length) {
      list.append(newRow(list.children.length, panel().labels, overlay));
    }
    starts.forEach((start, i) => {
      const row = list.children[i];
      row.querySelectorAll("input").forEach((box, j) => showValue(box, start.split(",")[j]));
      row.querySelector(".number").setAttribute("aria-pressed", i === store.selected());
      row.classList.toggle("selected", i === store.selected());
      if (i === store.selected()) reveal(row);
    });
  };
}

export function showFates(picture) {
  const rows = byId("start-list").children;
  // While a picture is on its way, its fates may belong to other starts.
  if (picture.fates.length !== rows.length) return;
  picture.fates.forEach((words, i) => {
    const fate = rows[i].querySelector(".fate");
    words.forEach((text, j) => setText(fate.children[j], text));
    if (fate.title !== words[1]) fate.title = words[1];
  });
}

function newRow(index, labels, overlay) {
  const row = byId("start-row").content.firstElementChild.cloneNode(true);
  const boxes = [...row.querySelectorAll("input")];
  const name = `trajectory ${index + 1}`;
  setText(row.querySelector(".number"), String(index + 1));
  row.querySelector(".number").setAttribute("aria-label", `Select ${name}`);
  row.querySelector(".remove").setAttribute("aria-label", `Remove ${name}`);
  boxes.forEach((box, i) => box.setAttribute("aria-label", `${labels[i]} at the start of ${name}`));

  row.addEventListener("click", ({ target }) => {
    if (target.matches(".remove")) removeStart(index);
    else if (!target.matches("input")) store.toggleSelected(index);
  });
  row.addEventListener("pointerenter", () => overlay.set({ hovered: index }));
  for (const event of ["pointerleave", "click"]) {
    row.addEventListener(event, () => overlay.set({ hovered: null }));
  }
  row.addEventListener("change", ({ target }) => {
    const count = store.starts().length;
    submit([target], "start", { texts: boxes.map((box) => box.value) }, ({ point }) => {
      const starts = store.starts();
      if (starts.length < count || !row.isConnected) return; // the row may be another start's by now
      starts[index] = point;
      store.edit({ start: starts.join(";") });
    });
  });
  return row;
}

// Keeps the file and its choices in the tab, so that a reload makes the same fit again.
// It also keeps the data before those, so that taking new data can be undone.

import { byId, setText } from "../dom.js";
import { hear, on, put } from "../page/dash.js";
import * as link from "../page/link.js";
import { notify } from "../page/messages.js";

const [FILE, ABOUT] = ["lvapp-fit-file", "lvapp-fit"];
/** @typedef {{ name: string, file: string, truth?: string, choices?: object, key?: string }} Source */
/** @type {Partial<Source> & { errors?: string }} All but the file itself. */
let about = {};
/** @type {Source[]} The present one, and the one that it replaced. */
let sources = [];
let taken = false;

export function connectMemory() {
  hear("fit-choices", (choices) => note({ choices }));
  on("change", "#errors", ({ value }) => note({ errors: value }));
  on("click", "#undo-source", () => put("fit-source", sources[1]));
  link.subscribe(() => link.page() === "fit" && !taken && restore());
}

/** @param {Source} source */
export function remember(source) {
  const { name, file, truth, choices, key } = source;
  const earlier = sources[0] && { ...sources[0], choices: about.choices };
  [sources, taken] = [earlier ? [source, earlier] : [source], true];
  byId("undo-source").hidden = !earlier;
  setText(byId("undo-source"), earlier ? `↶ Go back to ${earlier.name}` : "");
  try {
    sessionStorage.removeItem(FILE);
    sessionStorage.setItem(FILE, atob(file)); // in base 64, the largest file would pass the quota
  } catch {
    setTimeout(() => notify("This browser has no room to keep the file, so a reload will lose it."));
  }
  note({ name, truth, choices, key });
}

/** @param {typeof about} changes */
function note(changes) {
  about = { ...about, ...changes };
  try {
    sessionStorage.setItem(ABOUT, JSON.stringify(about));
  } catch {
    // `remember` has said so
  }
}

function restore() {
  taken = true;
  let file;
  try {
    [file, about] = [sessionStorage.getItem(FILE), JSON.parse(sessionStorage.getItem(ABOUT) ?? "{}")];
  } catch {
    return; // storage is forbidden, as in some frames
  }
  const { errors = "", ...source } = about;
  if (file === null || source.name === undefined) return;
  byId("errors").value = errors;
  put("fit-errors", { value: errors });
  put("fit-source", { ...source, file: btoa(file) });
}

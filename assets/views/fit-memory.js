// Keeps the file and its choices in the tab, so that a reload makes the same fit again.

import { byId } from "../dom.js";
import { hear, on, put } from "../page/dash.js";
import * as link from "../page/link.js";
import { notify } from "../page/messages.js";

const [FILE, ABOUT] = ["lvapp-fit-file", "lvapp-fit"];
/** @type {{ name?: string, truth?: string, choices?: object, errors?: string }} */
let about = {};
let taken = false;

export function connectMemory() {
  hear("fit-choices", (choices) => note({ choices }));
  on("change", "#errors", ({ value }) => note({ errors: value }));
  link.subscribe(() => link.page() === "fit" && !taken && restore());
}

/** @param {{ name: string, file: string, truth?: string, choices?: object }} source */
export function remember({ name, file, truth, choices }) {
  taken = true;
  try {
    sessionStorage.removeItem(FILE);
    sessionStorage.setItem(FILE, atob(file)); // in base 64, the largest file would pass the quota
  } catch {
    setTimeout(() => notify("This browser has no room to keep the file, so a reload will lose it."));
  }
  note({ name, truth, choices });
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

// The box for equations. What is typed goes to be read, and what is wrong is marked behind it.

import { byId, setText, when } from "../dom.js";
import { hear, on, put } from "../page/dash.js";
import { send, showChoice } from "../page/forms.js";
import { enter, get, subscribe } from "../page/link.js";
import { notify } from "../page/messages.js";
import { watch } from "../page/server.js";

const PAUSE = 200;
const box = () => /** @type {HTMLTextAreaElement | null} */ (byId("equations"));
const drawn = () => when(() => ["live", "rest"].includes(document.body.dataset.picture ?? ""));
const ODE = /\.ode(\.txt)?$/i;
const UNAPPLIED = "lvapp-unapplied";
let [timer, asked, unapplied] = [0, "", ""];
/** The equations that the last file gave. Its notes stay for as long as they do. */
let opened = "";

export function connectEditor() {
  hear("trouble", ({ text, place }) => text === box()?.value && mirror(place));
  watch("trouble", { dropped: () => {} });
  on("input", "#equations", ({ value, dataset }) => {
    keep(value === dataset.shown ? "" : value);
    changed(PAUSE);
  });
  on("click", "#unapplied", () => write(unapplied, false));
  on("keydown", "#equations", (_, { key, ctrlKey, metaKey }) => key === "Enter" && (ctrlKey || metaKey) && apply());
  on("click", "#apply", apply);
  on("click", "#editor [data-text]", ({ dataset }) => write(dataset.text, Boolean(dataset.whole)));
  const options = { subtree: true, childList: true, attributeFilter: ["data-shown"] };
  new MutationObserver(() => changed(0)).observe(byId("equations-box"), options);
  restore();
  connectFiles();
}

/** An XPPAUT file is chosen with a button, or dropped on any view. */
function connectFiles() {
  const chooser = Object.assign(document.createElement("input"), { type: "file", id: "model-file", hidden: true });
  document.body.append(chooser);
  subscribe(() => get("equations") !== opened && setText(byId("file-notes"), ""));
  on("click", "#open-model", () => chooser.click());
  on("change", "#model-file", async () => {
    for (const file of chooser.files ?? []) await openFile(file);
    chooser.value = ""; // so that the same file, once mended, can be chosen again
  });
  on("drop", "*", (_, event) => {
    const file = event.dataTransfer?.files[0];
    if (!file || !ODE.test(file.name)) return;
    event.preventDefault();
    openFile(file);
  });
}

/** @param {File} file One that is refused goes into the box, to be mended. */
async function openFile(file) {
  const largest = Number(byId("open-model").dataset.largest);
  if (file.size > largest) return notify(`That file is too large for a model: the limit is ${largest / 1000} kB.`);
  let text = (await file.text().catch(() => "")).replace(/\r\n?/g, "\n");
  if (!text.trim() || text.includes("\0")) return notify("That is not a text file of equations.");
  // Nothing else in a short file may show that it is XPPAUT's.
  if (ODE.test(file.name) && !/^\s*done\s*$/im.test(text)) text += "\ndone";
  const { receipt, refusal } = await enter({ action: "apply_equations", texts: [text] });
  if (receipt) {
    opened = get("equations");
    notify("");
    return setText(byId("file-notes"), `Opened ${file.name}. ${receipt.message ?? ""}`);
  }
  if (!box()) await enter({ action: "choose_model", given: "custom" });
  await when(box);
  await showUnread(text);
  notify(`${file.name} cannot be used. ${refusal?.error ?? ""}`);
}

/** @param {string} text It outlasts a reload, and an undo or an example that writes over the box. */
function keep(text) {
  unapplied = text.trim() && text;
  try {
    sessionStorage.setItem(UNAPPLIED, JSON.stringify({ text: unapplied, over: box()?.dataset.shown }));
  } catch {
    // storage is forbidden, as in some frames
  }
}

async function restore() {
  let over;
  try {
    ({ text: unapplied = "", over } = JSON.parse(sessionStorage.getItem(UNAPPLIED) ?? "{}"));
  } catch {
    return;
  }
  if (!unapplied) return;
  await when(() => document.body.dataset.picture === "rest");
  const field = box();
  if (field && field.value === over) field.value = unapplied;
  changed(0);
}

/** @param {string} equations Of a link that was not read whole. They go into the box, to be mended. */
export async function showUnread(equations) {
  await drawn();
  write(equations, true);
}

/** @type {(text: string, applied: boolean) => void} */
function write(text, applied) {
  const field = box();
  if (!field) return;
  field.value = text;
  keep(text);
  changed(0);
  if (applied) apply();
  else field.focus();
}

async function apply() {
  const field = box();
  if (!field) return;
  const text = field.value;
  const refusal = await send(byId("editor"), [field]);
  if (refusal?.place) {
    field.focus();
    const [start, end] = refusal.place.map((count) => leading(text, count).length);
    field.setSelectionRange(start, end);
  } else if (!refusal) {
    if (unapplied === text) keep("");
    await when(() => document.body.dataset.picture === "rest");
    if (field.value !== text) return;
    showChoice(field); // its values and starts are now sliders and trajectories
    changed(0);
  }
}

/** @param {number} pause Before the server is asked. */
function changed(pause) {
  const field = box();
  const text = field && field.value !== field.dataset.shown ? field.value : "";
  byId("editor").toggleAttribute("data-typing", Boolean(text));
  byId("unapplied").hidden = !unapplied || unapplied === field?.value;
  setText(byId("equations-error"), "");
  if (field) field.ariaInvalid = null;
  mirror();
  clearTimeout(timer);
  if (text || asked) timer = window.setTimeout(() => put("typing", (asked = text)), pause);
}

/** The server counts characters, and JavaScript counts an italic 𝑥 as two. */
const leading = (/** @type {string} */ text, /** @type {number} */ count) => [...text].slice(0, count).join("");

/** @param {[number, number]} [place] The copy behind the box also gives it its height. */
function mirror(place) {
  const text = box()?.value ?? "";
  const [start, end] = (place ?? [0, 0]).map((count) => leading(text, count).length);
  const mark = Object.assign(document.createElement("mark"), { textContent: text.slice(start, end) });
  byId("marked").replaceChildren(text.slice(0, start), place ? mark : "", `${text.slice(end)} `);
}

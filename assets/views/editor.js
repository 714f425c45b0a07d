// The box for equations. What is typed goes to be read, and what is wrong is marked behind it.

import { byId, setText, when } from "../dom.js";
import { hear, on, put } from "../page/dash.js";
import { send, showChoice } from "../page/forms.js";
import { watch } from "../page/server.js";

const PAUSE = 200;
const box = () => /** @type {HTMLTextAreaElement | null} */ (byId("equations"));
const drawn = () => when(() => ["live", "rest"].includes(document.body.dataset.picture ?? ""));
let [timer, asked] = [0, ""];

export function connectEditor() {
  hear("trouble", ({ text, place }) => text === box()?.value && mirror(place));
  watch("trouble", { dropped: () => {} });
  on("input", "#equations", () => changed(PAUSE));
  on("keydown", "#equations", (_, { key, ctrlKey, metaKey }) => key === "Enter" && (ctrlKey || metaKey) && apply());
  on("click", "#apply", apply);
  on("click", "#read-as [data-text]", ({ dataset }) => write(dataset.text, Boolean(dataset.whole)));
  const options = { subtree: true, childList: true, attributeFilter: ["data-shown"] };
  new MutationObserver(() => changed(0)).observe(byId("equations-box"), options);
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

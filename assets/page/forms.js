// Takes what is clicked, chosen or typed to the action that its control names with `actions.does`.
// The server reads it. If it is refused, the text stays and nothing else changes.

import { byId, setText } from "../dom.js";
import { all, hear, on, put } from "./dash.js";
import * as link from "./link.js";
import { complain, notify } from "./messages.js";
import { SHORT_PATIENCE, watch } from "./server.js";

const BOX = "input[type=text]";
/** @type {WeakMap<Element, "typed" | "sent">} Boxes whose text must not be written over. */
const unsettled = new WeakMap();
let acknowledged = "";

/** @type {(field: Element) => boolean} Whether a box shows a value of the picture, and no text of the user's. */
export const isApplied = (field) =>
  field instanceof HTMLTextAreaElement
    ? field.value === field.dataset.shown
    : Boolean(field.closest("[data-value]")) && unsettled.get(field) !== "typed";

export function connectForms() {
  // The plots cancel a press, so the browser would leave the focus in a box, and its text unapplied.
  on("pointerdown", ".plot, .figure, .grip, input[type=range]", () => all(`${BOX}:focus`)[0]?.blur());
  hear("receipt", (receipt) => link.conclude({ receipt }));
  watch("receipt", { dropped: (refusal) => refusal && link.conclude({ refusal }), patience: SHORT_PATIENCE });
  on("click", "button[data-do]", (button, { detail }) => {
    // The second click of a double one would remove the row that has moved up under it.
    const again = detail > 1 && button.matches(".remove");
    if (!button.ariaDisabled && !again) send(button, []);
  });
  on("change", "select[data-do]", (menu) => send(menu, [menu]));
  on("change", BOX, (box) => {
    const control = box.closest("[data-do]:not(form)");
    if (control) send(control, all(BOX, control));
  });
  on("submit", "form", (form, event) => {
    event.preventDefault();
    if (form.dataset.do) submit(form);
  });
  on("input", BOX, (box, event) => event.isTrusted && unsettled.set(box, "typed"));
  // Dash would put the caret back a moment after each key, which scrambles quick typing.
  on("input", BOX, (box) => (box.setSelectionRange = () => {}));
  on("keydown", BOX, (box, { key }) => {
    if (key !== "Escape" || box.closest("#writer")) return;
    release(box);
    if (!box.closest("dialog, [data-value]")) write(box, "");
    showValues();
    notify("");
  });
  on(
    "keydown",
    "form textarea",
    (box, event) => event.key === "Enter" && (event.ctrlKey || event.metaKey) && box.form?.requestSubmit(),
  );
  on("focusin", "textarea", (box) => box.closest("#writer") || (box.autocapitalize = "off"));
  on("click", "button[data-send]", pick);
  on("change", "select[data-send]", pick);
  // What a menu or a text area shows is not a prop of its component.
  const observer = new MutationObserver((changes) => changes.forEach(({ target }) => showChoice(target)));
  observer.observe(byId("whole"), { subtree: true, attributeFilter: ["data-shown"] });
  link.subscribe(() => {
    if (acknowledged === (acknowledged = link.link())) return;
    notify("");
    for (const box of all("[data-value] [aria-invalid]"))
      if (box !== document.activeElement && unsettled.get(box) !== "sent") release(box);
  });
}

/** @type {(control: HTMLElement, fields: (HTMLInputElement | HTMLTextAreaElement)[]) => Promise<Refusal | undefined>} */
export async function send(control, fields) {
  const { do: action = "", given } = control.dataset;
  const texts = fields.map(({ value }) => value);
  for (const field of fields) unsettled.set(field, "sent");
  const before = link.link();
  const { refusal } = await link.enter({ action, given, texts });
  for (const field of fields.filter((field, i) => field.value === texts[i])) {
    if (!refusal) release(field);
    else if (field.matches("select[data-do]")) showChoice(field);
    else if (!field.matches("select")) {
      unsettled.set(field, "typed");
      field.ariaInvalid = "true";
    }
  }
  const alert = control.querySelector("[role=alert]");
  if (alert) setText(alert, refusal?.error ?? "");
  if (refusal && !alert) complain(refusal.error);
  else if (!refusal) notify("");
  if (!refusal && before === link.link()) showValues();
  return refusal;
}

/** @param {HTMLFormElement} form */
async function submit(form) {
  /** @type {HTMLInputElement[]} */
  const fields = all(`${BOX}, textarea, select`, form);
  const refusal = await send(form, fields);
  if (!refusal) form.closest("dialog")?.close();
  if (!refusal && "once" in form.dataset) for (const field of fields) write(field, "");
}

/** @param {HTMLSelectElement} control It tells a store, which a callback listens to. */
function pick(control) {
  const { send = "", key = "", shown: before = "" } = control.dataset;
  /** @type {HTMLSelectElement[]} */
  const beside = control.matches("#roles select") ? all("#roles select") : [];
  const place = Math.max(beside.filter((menu) => menu.dataset.key === key).indexOf(control), 0);
  put(send, { key, value: control.value, place, before, menus: beside.map((menu) => [menu.dataset.key, menu.value]) });
  if ("once" in control.dataset) showChoice(control);
}

/** Brings boxes back to what the server last sent, or to where their slider is. */
export function showValues(within = all("[data-value]")) {
  for (const control of within) {
    const texts = (link.get(control.dataset.parameter ?? "") || (control.dataset.value ?? "")).split(",");
    all(BOX, control).forEach(
      (box, i) => unsettled.has(box) || write(/** @type {HTMLInputElement} */ (box), texts[i] ?? ""),
    );
  }
}

/** @param {Node} node */
export function showChoice(node) {
  const field = /** @type {HTMLSelectElement} */ (node);
  field.value = field.dataset.shown ?? "";
  release(field);
}

/** @param {Element} field */
function release(field) {
  unsettled.delete(field);
  field.ariaInvalid = null;
}

/** @type {(box: HTMLInputElement, text: string) => void} As a key would, so that React knows of it. */
function write(box, text) {
  if (box.value === text) return;
  Reflect.set(HTMLInputElement.prototype, "value", text, box);
  box.dispatchEvent(new Event("input", { bubbles: true }));
}

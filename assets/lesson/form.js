// Shows a draft in the panel for writing. The markup is `page/templates/writer.html`.

import { byId, setAttribute, setText } from "../dom.js";
import { all } from "../page/dash.js";
import * as link from "../page/link.js";
import * as shelf from "./shelf.js";

/** @import { Draft, Step } from "./shelf.js" */

export const UNTITLED = "Untitled lesson";
/** The keys of a link that a step's picture leaves out, and those that are filled in as it opens. */
const [PASSING, FITTED] = [/^(projector|class-part|earlier-\w+)=/, /^(window|floor|ceiling|view|(series|plane|sweep)-.*)=/];

/** @type {(task: string) => HTMLElement} */
export const control = (task) => all(`#writer [data-write=${task}]`)[0];
/** @type {() => HTMLInputElement[]} */
export const fields = () => all("#writer [data-of]");

/** @type {(draft: Draft, index: number, id: string) => void} With the step at this index in the form. */
export function showDraft(draft, index, id) {
  const step = draft.step[index];
  for (const field of fields()) {
    const text = /** @type {Record<string, any>} */ (field.dataset.of === "step" ? step : draft)?.[field.name] ?? "";
    if (field.value !== text) field.value = text;
    field.ariaInvalid = excess(field) ? "true" : null;
  }
  showButtons(byId("step-list"), "select", draft.step.map(tabOf), index);
  const ids = shelf.ids();
  showButtons(all("#drafts > div")[0], "switch", ids.map(entryOf), ids.indexOf(id));
  setAttribute(byId("step-form"), "aria-label", `Step ${index + 1}`);
  setAttribute(control("trajectories"), "aria-checked", Boolean(step?.["show-trajectories"]));
  control("earlier").ariaDisabled = index === 0 ? "true" : null;
  control("later").ariaDisabled = index === draft.step.length - 1 ? "true" : null;
  const asks = Boolean(step?.question?.trim());
  /** @type {[HTMLElement, unknown][]} */
  const parts = [
    [byId("no-steps"), !step],
    [byId("step-form"), step],
    [byId("finishing"), step],
    [control("trajectories"), asks],
    [all("#writer label:has([name=answer])")[0], asks || step?.task || step?.answer],
    [byId("hidden-view"), asks && /page-view=(sweep|steps)/.test(step.link)],
  ];
  for (const [part, wanted] of parts) part.hidden = !wanted;
  showPicture(step);
}

/** @param {Step | undefined} step Says whether its picture is the one on the page, and if not, what can be done. */
export function showPicture(step) {
  const [own, shown] = [step?.link ?? "", link.link()].map((text) => text.split("&").filter((pair) => !PASSING.test(pair)));
  const same = own.every((pair) => shown.includes(pair)) && shown.every((pair) => own.includes(pair) || FITTED.test(pair));
  [byId("same-picture").hidden, byId("other-picture").hidden] = [!step || !same, !step || same];
}

/** @type {(text: string, look?: "refused" | "undoable" | "") => void} */
export function say(text, look = "") {
  if (!shelf.isSafe() && look !== "refused") text += " This browser is not keeping the draft. Save it as a file.";
  setText(byId("writer-status").firstChild, text.trim());
  byId("writer-status").classList.toggle("refused", look === "refused" || !shelf.isSafe());
  control("undo").hidden = look !== "undoable";
}

/** @param {HTMLInputElement} field Returns the characters past its limit. `maxlength` would cut a paste in silence. */
export const excess = (field) => Math.max([...field.value.trim()].length - Number(field.dataset.longest), 0);

/** @type {(step: Step, index: number) => string[]} A button's text, and its tooltip. */
const tabOf = ({ title, question }, index) => [
  `${index + 1}${question?.trim() ? "?" : ""}`,
  `Step ${index + 1}${title ? `: ${title}` : ""}`,
];

/** @type {(id: string) => string[]} */
function entryOf(id) {
  const { title, step } = /** @type {Draft} */ (shelf.read(id));
  const text = `${title.trim() || UNTITLED} (${step.length} step${step.length === 1 ? "" : "s"})`;
  return [text, `Begun on ${new Date(parseInt(id)).toLocaleString()}`, id];
}

/**
 * Buttons that are there already are used again, so that they keep the focus.
 * @type {(parent: HTMLElement, task: string, wanted: string[][], current: number) => void}
 */
function showButtons(parent, task, wanted, current) {
  const buttons = all(`[data-write=${task}]`, parent);
  for (const spare of buttons.slice(wanted.length)) spare.remove();
  wanted.forEach(([text, title, given], i) => {
    const button = buttons[i] ?? parent.appendChild(document.createElement("button"));
    Object.assign(button.dataset, { write: task, given: given ?? i });
    Object.assign(button, { type: "button", title, ariaCurrent: i === current ? "true" : null });
    setText(button, text);
  });
}

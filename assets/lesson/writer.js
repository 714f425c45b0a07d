// Writing a lesson. Each keystroke goes straight into the browser's storage, which is the draft's
// only home, so two tabs on one draft edit the same thing.

import { byId, setAttribute, when } from "../dom.js";
import { all, on } from "../page/dash.js";
import { WRITING } from "../page/lessons.js";
import * as link from "../page/link.js";
import { openDialog } from "../page/menus.js";
import { prefer, preference } from "../preferences.js";
import { control, excess, fields, say, showDraft, showPicture, UNTITLED } from "./form.js";
import { printLesson } from "./printing.js";
import { ask, Refused, visit } from "./server.js";
import * as shelf from "./shelf.js";

/** @import { Draft, Step } from "./shelf.js" */

/** This tab's draft and the index of its step in the form. Also its last preview, and the picture before that. */
let place = { id: "", index: 0, preview: "", picture: "" };
/** @type {(() => void)[]} Each takes back one move, deletion or replacement, and leaves later typing alone. */
const undoings = [];
/** @type {Promise<void> | null} */
let built = null;

/** @type {() => Draft} */
const draft = () => shelf.read(place.id) ?? { format: 1, title: "", author: preference("author") ?? "", step: [] };
const source = () => ({ draft: { ...draft(), title: draft().title.trim() || UNTITLED } });
const inActivity = () => Boolean(byId("activity").firstChild);
const previewing = () => Boolean(link.get("lesson-text")) && place.preview.endsWith(link.get("lesson-text"));
/** The lesson on the page. A preview is what students get, so its answers are in the draft alone. */
export const openLesson = () => (previewing() ? source() : { link: link.link() });
export const isWriting = () => "writing" in document.body.dataset && !inActivity();

/** @param {Draft} [table] A lesson to begin a new draft with. Without one, the last draft goes on. */
export async function beginWriting(table) {
  await (built ??= build());
  const last = [place.id, preference("last-draft") ?? "", ...shelf.ids()].find(shelf.read);
  const id = (!table && last) || shelf.newId();
  if (table) shelf.write(id, { author: preference("author") ?? "", ...table });
  if (link.get("projector")) link.edit({ projector: "" });
  if (table) await visit(table.step[0].link);
  else await link.enter({ action: "leave" });
  turnTo(id, id === place.id ? place.index : 0);
  say(table && last ? "This is a new draft. Your others are under My lessons." : "");
  await when(() => !inActivity());
  (draft().step.length ? byId("writer") : fields()[0]).focus({ preventScroll: true });
}

/** After a reload. */
export async function resumeWriting() {
  const before = JSON.parse(sessionStorage.getItem(WRITING) ?? "{}");
  await (built ??= build());
  place = { ...place, ...before };
  turnTo(place.id, place.index);
  say("");
}

/** From a preview, to the picture that was being worked on. */
export async function returnToWriting() {
  if (previewing()) await visit(place.picture);
  await beginWriting();
}

/** @type {Record<string, (given: string) => unknown>} What each button with `data-write` does. */
const TASKS = {
  async add() {
    const most = Number(byId("writer").dataset.most);
    const added = { link: await currentPicture() };
    if (draft().step.length >= most) throw new Refused(`A lesson has at most ${most} steps. Begin a second one.`);
    change(({ step }) => (place.index = step.push(added) - 1));
    say("");
    all("#step-form input")[0].focus();
    await check();
  },
  select: (index) => turnTo(place.id, Number(index)),
  earlier: () => move(-1),
  later: () => move(1),
  delete() {
    const { index } = place;
    const gone = draft().step[index];
    change(({ step }) => step.splice(index, 1));
    undoable(`Step ${index + 1} is deleted.`, () => change(({ step }) => step.splice((place.index = index), 0, gone)));
  },
  show: () => visit(draft().step[place.index].link),
  async replace() {
    const { index } = place;
    const [now, { link: before, unlabelled }] = [await currentPicture(), draft().step[index]];
    const sameModel = now.split("&")[0] === before.split("&")[0];
    change(({ step }) => Object.assign(step[index], { link: now, unlabelled: sameModel ? unlabelled : [] }));
    undoable(`Step ${index + 1} has this picture now.`, () =>
      change(({ step }) => Object.assign(step[(place.index = index)] ?? {}, { link: before, unlabelled })),
    );
    await ask("check", source());
  },
  trajectories: () => change((_, step) => (step["show-trajectories"] = !step["show-trajectories"])),
  undo() {
    undoings.pop()?.();
    say(undoings.length ? "Undone. There is more to take back." : "Undone.", undoings.length ? "undoable" : "");
  },
  async preview() {
    const [{ link: lesson }, picture] = [await ask("check", source()), link.link()];
    remember(Object.assign(place, { preview: lesson, picture }));
    await visit(lesson);
  },
  async share() {
    await ask("share", source());
    byId("sharing").classList.remove("unready");
    openDialog("sharing");
  },
  print: () => printLesson(source()),
  save: async () => say(`Saved as ${(await ask("save", source())).name}.`),
  new() {
    const kept = shelf.read(place.id);
    turnTo(shelf.newId(), 0);
    say(kept ? "Your other lesson is kept under My lessons." : "");
  },
  switch(id) {
    turnTo(id, 0);
    say("");
  },
  discard() {
    const [{ id }, gone] = [place, draft()];
    shelf.write(id, null);
    turnTo(shelf.ids()[0] ?? shelf.newId(), 0);
    undoable(`“${gone.title || UNTITLED}” is deleted.`, () => {
      shelf.write(id, gone);
      turnTo(id, 0);
    });
  },
  close() {
    delete document.body.dataset.writing;
    remember(null);
    all("#teach summary")[0].focus();
  },
};

async function build() {
  const { markup } = await ask("form").catch((error) => {
    built = null;
    throw error;
  });
  byId("writing").innerHTML = markup;
  on("click", "#writer [data-write]", ({ dataset, ariaDisabled }, { detail }) => {
    // The second click of a double one would add the picture twice, or delete the next step too.
    const again = detail > 1 && ["add", "delete"].includes(dataset.write);
    if (!ariaDisabled && !again) attempt(() => TASKS[dataset.write](dataset.given));
  });
  on("input", "#writer [data-of]", type);
  on("change", "#writer [data-of]", () => attempt(check));
  addEventListener("storage", () => showDraft(draft(), (place.index = bounded(place.index)), place.id));
  link.subscribe(() => {
    if (!("writing" in document.body.dataset)) return;
    setAttribute(document.body, "data-writing", previewing() ? "preview" : "");
    showPicture(draft().step[place.index]);
  });
}

/** @param {() => unknown} task A refusal is shown in the panel. */
async function attempt(task) {
  try {
    await task();
  } catch (error) {
    if (!(error instanceof Refused)) throw error;
    say(error.message, "refused");
  }
}

/** Has the server say at once if the draft could not be shared. */
async function check() {
  if (!draft().step.length) return;
  await ask("check", source());
  if (byId("writer-status").matches(".refused")) say("");
}

/** @param {HTMLInputElement} field */
function type(field) {
  const wasLong = field.ariaInvalid;
  change((lesson, step) => Object.assign((field.dataset.of === "step" ? step : lesson) ?? {}, { [field.name]: field.value }));
  if (field.name === "author" && !excess(field)) prefer("author", field.value);
  if (excess(field)) say(`That is ${excess(field)} over the limit of ${field.dataset.longest} characters.`, "refused");
  else if (wasLong || !shelf.isSafe()) say("");
}

/** @param {(draft: Draft, step: Step) => unknown} edit */
function change(edit) {
  const edited = draft();
  edit(edited, edited.step[place.index]);
  shelf.write(place.id, edited);
  turnTo(place.id, place.index);
}

/** @type {(id: string, index: number) => void} */
function turnTo(id, index) {
  if (id !== place.id) [undoings.length, place.preview] = [0, ""];
  place.id = id;
  place.index = bounded(index);
  prefer("last-draft", id);
  remember(place);
  document.body.dataset.writing = previewing() ? "preview" : "";
  showDraft(draft(), place.index, id);
}

const bounded = (/** @type {number} */ index) => Math.max(Math.min(index, draft().step.length - 1), 0);

/** @param {number} way */
function move(way) {
  /** @type {(from: number, to: number) => void} */
  const shift = (from, to) => change(({ step }) => step.splice((place.index = to), 0, ...step.splice(from, 1)));
  const from = place.index;
  shift(from, from + way);
  undoings.push(() => shift(from + way, from));
  say(`It is step ${from + way + 1} now.`, "undoable");
}

/** @type {(done: string, undoing: () => void) => void} */
function undoable(done, undoing) {
  undoings.push(undoing);
  say(done, "undoable");
  control("undo").focus({ preventScroll: true });
}

/** @returns {Promise<string>} With any value that was typed just before the click. */
async function currentPicture() {
  await when(() => !link.pending().length);
  return (await ask("picture", { link: link.link() })).link;
}

/** @param {object | null} state It outlasts a reload of this tab. */
function remember(state) {
  try {
    if (state) sessionStorage.setItem(WRITING, JSON.stringify(state));
    else sessionStorage.removeItem(WRITING);
  } catch {
    // storage is forbidden, as in some frames
  }
}

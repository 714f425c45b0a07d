// Fills the print preview with a lesson's worksheet and key, a step at a time.

import { byId, setAttribute } from "../dom.js";
import { all, on } from "../page/dash.js";
import { openDialog } from "../page/menus.js";
import { report } from "../page/messages.js";
import { image } from "../views/share.js";
import { ask } from "./server.js";

const dialog = /** @type {HTMLDialogElement} */ (byId("handout"));
/** Counts the previews, so that one which was closed does not go on. */
let previews = 0;

on("click", "#lesson-parts button", ({ dataset }) => showParts(dataset.parts));
dialog.addEventListener("close", () => dialog.open || dialog.classList.remove("of-lesson"));

/** @param {object} source The draft, or the link in which the lesson is open. */
export async function printLesson(source) {
  const { markup, steps } = await ask("frame", source);
  const preview = ++previews;
  const wanted = () => preview === previews && dialog.open && dialog.matches(".of-lesson");
  byId("lesson-sheet").innerHTML = markup; // the server's templates escape all text
  showParts("worksheet");
  dialog.classList.add("of-lesson", "unready");
  openDialog("handout");
  for (let [step, work] = [1, null]; step <= steps && wanted(); step += work ? 0 : 1) {
    report(`Drawing step ${step} of ${steps}…`);
    const pages = await ask("page", { ...source, step, work });
    work = pages.work ?? null;
    if (!work && wanted()) await append(pages);
  }
  if (!wanted()) return;
  report("");
  dialog.classList.remove("unready");
}

/** @param {Record<string, any>} pages Of one step: its markup for each part, and its figures. */
async function append(pages) {
  for (const part of all("#lesson-sheet [data-part]"))
    all(":scope > ol", part)[0].insertAdjacentHTML("beforeend", pages[part.dataset.part ?? ""]);
  for (const img of all("#lesson-sheet img:not([src])"))
    img.setAttribute("src", await image(pages.figures[img.dataset.figure ?? ""], "svg"));
}

/** @param {string} parts */
function showParts(parts) {
  for (const part of all("#lesson-sheet [data-part]")) part.hidden = !parts.includes(part.dataset.part ?? "");
  for (const button of all("#lesson-parts button")) setAttribute(button, "aria-pressed", button.dataset.parts === parts);
}

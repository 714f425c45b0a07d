// The ways into the scripts of assets/lesson/, which are fetched only when they are wanted.

import { all, on } from "./dash.js";
import { notify } from "./messages.js";

/** The key in the tab's storage that is set while a lesson is being written. */
export const WRITING = "lvapp-writing";

export function connectLessons() {
  // It is made here, as a browser opens it only in direct answer to a click.
  const chooser = Object.assign(document.createElement("input"), { type: "file", id: "lesson-file", hidden: true });
  document.body.append(chooser);
  on("change", "#lesson-file", () => {
    for (const file of chooser.files ?? []) doLesson("open", file);
    chooser.value = ""; // so that the same file, once mended, can be chosen again
  });
  on("click", "[data-lesson]", ({ dataset }) => (dataset.lesson === "open" ? chooser.click() : doLesson(dataset.lesson)));
  try {
    if (sessionStorage.getItem(WRITING)) doLesson("resume");
  } catch {
    // storage is forbidden, as in some frames
  }
}

/** @type {(task: string, file?: File) => Promise<void>} */
export async function doLesson(task, file) {
  const scripts = await import("../lesson/main.js").catch(() => null);
  if (scripts) await scripts.perform(task, file);
  else notify("The tools for lessons could not be fetched. Reload the page, and try again.");
}

/** @param {File} file One that was dropped. Notepad may have added .txt, which data have too. */
export const isLesson = async (file) =>
  /\.toml(\.txt)?$/i.test(file.name) ||
  /\[\[\s*step\s*\]\]/.test((await file.slice(0, 9000).text().catch(() => "")).replaceAll("\0", ""));

/** @param {number} way Scrolls a step's long text by most of its height. Returns false at the end. */
export function scrollLesson(way) {
  const [words] = all(".lesson-words");
  const before = words?.scrollTop;
  words?.scrollBy(0, way * 0.8 * words.clientHeight);
  return Boolean(words) && Math.abs(words.scrollTop - before) > 2;
}

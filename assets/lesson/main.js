// What the buttons with `data-lesson` do: all that starts from the Teach menu or from an open lesson.

import { when } from "../dom.js";
import * as link from "../page/link.js";
import { complain, notify } from "../page/messages.js";
import { printLesson } from "./printing.js";
import { ask, Refused, visit } from "./server.js";
import { beginWriting, isWriting, openLesson, resumeWriting, returnToWriting } from "./writer.js";

/** More than the server takes, so that it is the server that names the limit. */
const MOST_SENT = 300_000;

/** @type {Record<string, (file: File) => Promise<unknown>>} */
const TASKS = {
  write: () => beginWriting(),
  resume: resumeWriting,
  return: returnToWriting,
  copy: async () => beginWriting((await ask("copy", { link: link.link() })).table),
  save: () => ask("save", openLesson()),
  print: () => printLesson(openLesson()),
  async open(file) {
    const opened = await ask("open", { name: file.name, file: await inBase64(file.slice(0, MOST_SENT)) });
    await (isWriting() ? beginWriting(opened.table) : visit(opened.link));
    notify(opened.note);
  },
};

const styled = new Promise((resolve) => {
  const href = new URL("lesson.css", import.meta.url);
  const sheet = { rel: "stylesheet", href, onload: resolve, onerror: resolve };
  document.head.append(Object.assign(document.createElement("link"), sheet));
});

/** @type {(task: string, file?: File) => Promise<void>} */
export async function perform(task, file) {
  await Promise.all([styled, when(() => link.link() && !link.pending().length)]);
  try {
    await TASKS[task](/** @type {File} */ (file));
  } catch (error) {
    if (!(error instanceof Refused)) throw error;
    complain(error.message);
  }
}

/** @param {Blob} file */
async function inBase64(file) {
  const bytes = await file.arrayBuffer().catch(() => null);
  if (!bytes) throw new Refused("That cannot be read as a file. Is it a folder?");
  return btoa(Array.from(new Uint8Array(bytes), (byte) => String.fromCharCode(byte)).join(""));
}

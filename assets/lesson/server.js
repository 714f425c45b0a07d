// Asks `page/lesson/tasks.py` one thing at a time, as Dash would drop the first of two that overlap.

import { hear, put } from "../page/dash.js";
import * as link from "../page/link.js";
import { watch } from "../page/server.js";

/** What was asked cannot be done. The message says why, to the user. */
export class Refused extends Error {}

/** @type {{ resolve: (result: any) => void, reject: (error: Refused) => void } | null} */
let waiting = null;
/** @type {Promise<unknown>} */
let last = Promise.resolve();
let serial = 0;

hear("lesson-told", (result) => waiting?.resolve(result));
watch("lesson-told", { dropped: (refusal) => waiting?.reject(new Refused(refusal?.error ?? "Try that again.")) });

/** @type {(task: string, needs?: object) => Promise<any>} Rejects with a Refused. */
export function ask(task, needs = {}) {
  const send = () =>
    new Promise((resolve, reject) => {
      waiting = { resolve, reject };
      put("lesson-asked", { task, ...needs, serial: ++serial });
    });
  return (last = last.then(send, send));
}

/** @param {string} given A link, which the page then shows. */
export async function visit(given) {
  const { refusal } = await link.enter({ action: "visit", given });
  if (refusal) throw new Refused(refusal.error);
}

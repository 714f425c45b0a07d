// The drafts that this browser keeps. Each has a key of its own, so a new one destroys no other.

/**
 * A draft has the keys of a lesson's file, so a later release can still read it.
 * @typedef {{ link: string, title?: string, text?: string, task?: string, question?: string,
 *   answer?: string, "show-trajectories"?: boolean, unlabelled?: string[] }} Step
 * @typedef {{ format: number, title: string, author?: string, step: Step[] }} Draft
 */

const PREFIX = "lvapp-lesson-";
/** @type {Map<string, string>} What the browser has refused to store. It lasts as long as the page. */
const unstored = new Map();

addEventListener("beforeunload", (event) => unstored.size && event.preventDefault());

/** Whether every draft would survive a reload. */
export const isSafe = () => !unstored.size;
export const newId = () => `${Date.now()}-${Math.random().toString(36).slice(2, 8)}`;

/** @type {(id: string) => Draft | null} It is read anew each time, as another tab may have changed it. */
export function read(id) {
  try {
    const draft = JSON.parse(unstored.get(id) ?? localStorage.getItem(PREFIX + id) ?? "null");
    return Array.isArray(draft?.step) ? draft : null;
  } catch {
    return null;
  }
}

/** @type {(id: string, draft: Draft | null) => void} Null removes it. */
export function write(id, draft) {
  unstored.delete(id);
  try {
    if (draft) localStorage.setItem(PREFIX + id, JSON.stringify(draft));
    else localStorage.removeItem(PREFIX + id);
  } catch {
    if (draft) unstored.set(id, JSON.stringify(draft)); // storage is full or forbidden
  }
}

/** @type {() => string[]} The newest first. */
export function ids() {
  const found = new Set(unstored.keys());
  try {
    for (const key of Object.keys(localStorage)) if (key.startsWith(PREFIX)) found.add(key.slice(PREFIX.length));
  } catch {
    // there are none
  }
  return [...found].filter(read).sort().reverse();
}

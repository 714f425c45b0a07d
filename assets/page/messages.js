// What the page has to tell the user.

import { byId, setText } from "../dom.js";

const AWAY = {
  silent: "The server is not answering. Your work is kept, and the picture will catch up.",
  "signed out": "Your session has ended. Your work is kept here while you ",
};
/** A dialog covers those. */
const AWAY_IN_DIALOG = {
  silent: "The server is not answering. This will go on when it does.",
  "signed out": "Your session has ended. Close this to sign in again.",
};

/** @param {string} text */
export function notify(text) {
  setText(byId("notice-text"), text);
  byId("notice").classList.toggle("shown", Boolean(text));
}

/** @type {(text: string, refused?: boolean) => boolean} Inside the dialog that is open, if one is. */
export function report(text, refused = false) {
  const status = document.querySelector("dialog[open] .status");
  status?.classList.toggle("refused", refused);
  if (status) setText(status, text);
  return Boolean(status);
}

/** @type {(text: string) => unknown} */
export const complain = (text) => report(text, true) || notify(text);
/** @type {(text: string) => void} For screen readers. */
export const announce = (text) => setText(byId("announcement"), text);

/** @param {keyof AWAY | null} why */
export function showAway(why) {
  const away = byId("away");
  if (why || away.dataset.why) report(why ? AWAY_IN_DIALOG[why] : "", Boolean(why));
  if (away.dataset.why === (why ?? "")) return;
  const again = { href: location.pathname, target: "_blank", textContent: "sign in again" };
  const link = why === "signed out" ? [Object.assign(document.createElement("a"), again), "."] : [];
  const words = document.createElement("span");
  words.append(why ? AWAY[why] : "", ...link);
  away.dataset.why = why ?? "";
  away.replaceChildren(...(why ? [words] : []));
}

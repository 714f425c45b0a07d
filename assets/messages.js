// What the page has to tell the user.

import { byId, setText, when } from "./dom.js";

export function notify(text) {
  setText(byId("notice-text"), text);
  byId("notice").classList.toggle("shown", Boolean(text));
}

export async function showAway(away) {
  const banner = await when(() => byId("away"));
  const text = "The server is not answering. Your work is kept, and the picture will catch up.";
  setText(banner, away ? text : "");
}

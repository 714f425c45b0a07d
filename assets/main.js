// Starts the page. Data flows one way: controls → store → server → display.

import { flushAddress, readAddress, writeAddress } from "./address.js";
import { buildControls } from "./controls.js";
import { Display } from "./display.js";
import { byId, setHtml, setText, when } from "./dom.js";
import { notify } from "./messages.js";
import { Overlay } from "./overlay.js";
import { connectPlayer } from "./player.js";
import { Plot } from "./plot.js";
import { connectPointer } from "./pointer.js";
import { buildStarts, showFates } from "./starts.js";
import * as store from "./store.js";
import { connectToolbar } from "./toolbar.js";
import { connectZoom } from "./zoom.js";

const rendered = when(() => byId("phase-plane") && byId("time-series"));
const [first] = await Promise.all([readAddress(), rendered]);
const { panel } = first;

for (const template of document.querySelectorAll("template[data-into]")) {
  byId(template.dataset.into).append(template.content);
}
setText(byId("model-title"), panel.title);
setHtml(byId("legend"), panel.legend);

const display = new Display(new Plot("phase-plane"), new Plot("time-series"));
const overlay = new Overlay(display, panel.labels);
store.subscribe(buildControls(panel));
store.subscribe(buildStarts(panel, overlay));
store.subscribe(writeAddress);
store.subscribe(() => notify(""));
display.subscribe(showFates);
connectToolbar(display.plane);
connectPointer(display, overlay);
connectZoom(display, panel.limits);
connectPlayer(overlay);
byId("dismiss").addEventListener("click", () => notify(""));
for (const name of ["pointerup", "keyup", "change"]) {
  addEventListener(name, () => setTimeout(flushAddress));
}

function open({ pairs, messages }) {
  store.replace(pairs);
  flushAddress();
  notify(messages.join(" "));
}

open(first);
let latest = null;
addEventListener("hashchange", async () => {
  const reading = (latest = readAddress());
  const answer = await reading;
  if (reading === latest) open(answer);
});

// Starts the page. Data flows one way: controls → store → server → display.

import { connectActivity } from "./activity.js";
import { flushAddress, readAddress, writeAddress } from "./address.js";
import { buildControls } from "./controls.js";
import { connectCursor } from "./cursor.js";
import { Display } from "./display.js";
import { byId, setText, when } from "./dom.js";
import { connectExports } from "./exports.js";
import { connectFit } from "./fit.js";
import { connectLook } from "./look.js";
import { apply, buildEditor, buildMenu } from "./menu.js";
import { notify } from "./messages.js";
import { adopt, dimension, panel } from "./model.js";
import { connectNavigation } from "./navigation.js";
import { Overlay } from "./overlay.js";
import { connectPlayer } from "./player.js";
import { Plot } from "./plot.js";
import { connectPointer } from "./pointer.js";
import { connectSharing } from "./sharing.js";
import { connectShortcuts } from "./shortcuts.js";
import { buildStarts } from "./starts.js";
import * as store from "./store.js";
import { connectSweep } from "./sweep.js";
import { connectToolbar } from "./toolbar.js";
import { connectTurning } from "./turning.js";
import { connectZoom } from "./zoom.js";

const HINTS = {
  1: "Click the line to start a population",
  2: "Click the plane to start a population",
  3: "Drag to turn the box",
};

const rendered = when(() => byId("phase-plane-frame") && byId("time-series-frame"));
const [first] = await Promise.all([readAddress(), rendered]);
for (const template of document.querySelectorAll("template[data-into]")) {
  byId(template.dataset.into).append(template.content);
}

connectLook();
connectNavigation();
const display = new Display(new Plot("phase-plane"), new Plot("time-series"));
const overlay = new Overlay(display);

let built = null;
let updates = [];
store.subscribe(() => {
  if (panel().controls !== built?.controls || panel().equations !== built.equations) {
    built = panel();
    updates = [buildControls(), buildStarts(overlay)];
    buildMenu();
    buildEditor();
    byId("legend").innerHTML = built.legend;
    setText(byId("hint"), HINTS[dimension()]);
    setText(byId("fill"), `Fill the ${["line", "plane", "box"][dimension() - 1]}`);
    document.body.dataset.dimension = dimension();
  }
  for (const update of updates) update();
  writeAddress();
  notify("");
});
connectToolbar();
connectPointer(display, overlay);
connectZoom(display);
connectTurning(display.plane);
connectCursor(display, overlay);
connectActivity(display, connectPlayer(overlay));
connectShortcuts();
connectSharing();
connectExports();
connectSweep();
connectFit();
byId("dismiss").addEventListener("click", () => notify(""));
for (const name of ["pointerup", "keyup", "change"]) {
  addEventListener(name, () => setTimeout(flushAddress));
}

function open(answer) {
  adopt(answer);
  flushAddress();
  notify(answer.messages.join(" "));
  if (answer.draft && byId("equations")) apply(answer.draft);
}

open(first);
let latest = null;
addEventListener("hashchange", async () => {
  const reading = (latest = readAddress());
  const answer = await reading;
  if (reading === latest) open(answer);
});

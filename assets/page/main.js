// Starts the scripts, once Dash has rendered the page. docs/architecture.md says who does what.

import { byId, when } from "../dom.js";
import { Display } from "../live/display.js";
import { Overlay } from "../overlay.js";
import { connectPlayer } from "../player.js";
import { connectClicks } from "../pointer/clicks.js";
import { connectEvents } from "../pointer/events.js";
import { connectFraming } from "../pointer/framing.js";
import { connectGrips } from "../pointer/grips.js";
import { connectScrolling } from "../pointer/scrolling.js";
import { connectShortcuts } from "../pointer/shortcuts.js";
import { connectSliders } from "../pointer/sliders.js";
import { connectEditor } from "../views/editor.js";
import { connectExplore } from "../views/explore.js";
import { connectFit } from "../views/fit.js";
import { connectGallery } from "../views/gallery.js";
import { connectShare } from "../views/share.js";
import { connectSwap } from "../views/swap.js";
import { connectSweep } from "../views/sweep.js";
import { connectAddress } from "./address.js";
import { connectForms } from "./forms.js";
import { connectLessons } from "./lessons.js";
import * as link from "./link.js";
import { connectLook } from "./look.js";
import { connectMenus } from "./menus.js";

await when(() => byId("scrub") && window.dash_clientside.set_props);

link.subscribe(() => {
  if (link.link() && document.body.dataset.page !== link.page()) document.body.dataset.page = link.page();
});
connectScrolling();
connectLook();
connectMenus();
connectForms();
connectEditor();
connectShortcuts(); // before the sliders, which have their own use for the page keys
connectSliders();
connectSwap(); // before the display, which measures the plots
const display = new Display();
const overlay = new Overlay(display);
connectExplore(display, overlay, connectPlayer(overlay));
connectClicks(display, overlay);
connectGrips(display);
connectEvents(display);
connectFraming(display);
connectSweep();
connectFit();
connectShare();
connectLessons();
connectGallery();
connectAddress();

// Makes the time series the large plot and the phase plot the small one, if the link says so.
//
// The two change places in the document, so every layout and the order of Tab follow. Dash never
// renders their parents again, and the display asks for a new picture as it does after any resize.

import { byId, setAttribute } from "../dom.js";
import { all, on } from "../page/dash.js";
import * as link from "../page/link.js";

const chosen = () => link.get("large-plot") === "series";
/** The other views, a build and a prediction are all about the phase plot. */
const swappable = () => link.page() === "explore" && !link.get("build-step") && !link.get("quiz-answer");

export function connectSwap() {
  on("click", ".swap, #swap-layer", () => link.edit({ "large-plot": chosen() ? "" : "series" }));
  link.subscribe(arrange);
}

function arrange() {
  const swapped = chosen() && swappable();
  if (swapped !== byId("stage").contains(byId("series"))) move(swapped);
  setAttribute(document.body, "data-large", swapped ? "series" : swappable() ? "plane" : "fixed");
}

/** @param {boolean} swapped */
function move(swapped) {
  const [inset, series, plane] = ["inset", "series", "phase-plane-frame"].map(byId);
  const focused = document.activeElement?.matches(".swap") ? series.querySelector(".swap") : document.activeElement;
  const parts = [plane, ...all(".of-plane")];
  if (swapped) {
    plane.replaceWith(series);
    inset.append(...parts);
  } else {
    series.replaceWith(...parts);
    inset.after(series);
  }
  inset.hidden = !swapped;
  delete document.body.dataset.large; // which may hide the button, and a hidden one takes no focus
  focused?.focus({ preventScroll: true });
}

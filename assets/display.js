// Puts each picture on the page, and decides when plotly takes over from the canvas.

import { byId, patchHtml } from "./dom.js";
import { isCurrent, onPicture, request } from "./pictures.js";
import * as store from "./store.js";

const QUIET = 120;

export class Display {
  picture = null;
  #listeners = [];
  #timer = null;
  #pressed = null;

  constructor(plane, series) {
    Object.assign(this, { plane, series });
    onPicture((picture) => this.#show(picture));
    store.subscribe(() => this.#request());
    for (const plot of [plane, series]) {
      plot.onResize(() => this.#request());
      plot.onDrawn = (fresh) => {
        if (fresh && plot === plane) performance.mark("picture");
        this.#changed();
      };
    }
    const press = (target) => {
      this.#pressed = target;
      this.restSoon();
    };
    addEventListener("pointerdown", (event) => press(event.target), true);
    for (const name of ["pointerup", "pointercancel", "blur"]) {
      addEventListener(name, () => press(null), name !== "blur");
    }
    plane.element.addEventListener("wheel", () => this.restSoon(), { capture: true, passive: true });
  }

  /** Calls the listener whenever the picture, or where it is drawn, has changed. */
  subscribe(listener) {
    this.#listeners.push(listener);
  }

  restSoon(delay = QUIET) {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => {
      // A redraw by plotly would stall a drag, and would undo a pan.
      if (this.#pressed?.closest?.(".plot, input[type=range]") || !isCurrent(this.picture)) return;
      this.plane.rest();
      this.series.rest();
    }, delay);
  }

  #request() {
    if (!store.link()) return;
    request(`picture/${this.plane.size}/${this.series.size}`, store.link());
    this.#changed();
  }

  #show(picture) {
    this.picture = picture;
    const painted = [this.plane.show(picture.plane), this.series.show(picture.series)];
    if (painted[0]) performance.mark("picture");
    patchHtml(byId("verdict"), picture.verdict);
    patchHtml(byId("equilibria"), picture.equilibria);
    this.restSoon(painted.every(Boolean) ? QUIET : 0);
    this.#changed();
  }

  #changed() {
    const resting = this.plane.resting && this.series.resting;
    const state = !isCurrent(this.picture) ? "waiting" : resting ? "rest" : "live";
    if (document.body.dataset.picture !== state) document.body.dataset.picture = state;
    if (this.picture) for (const listener of this.#listeners) listener(this.picture);
  }
}

// Puts each picture on the page, and decides when plotly takes over from the canvas.

import { byId, patchHtml, setText } from "./dom.js";
import { look, onLook } from "./look.js";
import { isCurrent, onPicture, request } from "./pictures.js";
import { showFates } from "./starts.js";
import * as store from "./store.js";

const QUIET = 120;
const PAUSE = 400; // of a hand that still holds on, after which the draft gives way to the picture
const LATE = 1000;
const TABLE_PACE = 100;

export class Display {
  picture = null;
  #listeners = [];
  #timer = null;
  #pressed = null;
  #headline = null;
  #pauseTimer = null;
  #lateTimer = null;
  #tablesShown = 0;
  #announced = null;

  constructor(plane, series) {
    Object.assign(this, { plane, series });
    onPicture((picture) => this.#show(picture));
    store.subscribe(() => this.#request());
    onLook(() => this.#request());
    for (const plot of [plane, series]) {
      plot.onResize(() => this.#request());
      plot.onDrawn = (fresh) => {
        if (fresh && plot === plane) performance.mark("picture");
        this.#changed();
      };
    }
    const press = (target) => {
      this.#pressed = target;
      if (!target) this.#request();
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
      if (this.#held || !isCurrent(this.picture)) return;
      this.plane.rest();
      this.series.rest();
      this.#announce();
    }, delay);
  }

  get #held() {
    return Boolean(this.#pressed?.closest?.(".plot, #sweep-chart, input[type=range]"));
  }

  #request(draft = this.#held) {
    if (!store.link()) return;
    clearTimeout(this.#pauseTimer);
    if (draft) this.#pauseTimer = setTimeout(() => this.#request(false), PAUSE);
    request(`${draft ? "draft" : "picture"}/${this.plane.size}/${this.series.size}/${look()}`, store.link());
    this.#changed();
  }

  #show(picture) {
    this.picture = picture;
    clearTimeout(this.#lateTimer);
    this.#lateTimer = null;
    this.#dim(false);
    const painted = [this.plane.show(picture.plane), this.series.show(picture.series)];
    if (painted[0]) performance.mark("picture");
    patchHtml(byId("verdict"), picture.verdict);
    if (byId("hint").dataset.click !== picture.click) byId("hint").dataset.click = picture.click;
    this.#showTables();
    this.restSoon(painted.every(Boolean) ? QUIET : 0);
    this.#changed();
  }

  /**
   * Numbers cannot be read at the pace of a drag, and are slow to draw, so some are skipped. Those
   * of a new verdict or of the latest values never are.
   */
  #showTables() {
    const headline = byId("verdict").querySelector("strong").textContent;
    const due = performance.now() > this.#tablesShown + TABLE_PACE;
    if (!due && headline === this.#headline && !isCurrent(this.picture)) return;
    [this.#headline, this.#tablesShown] = [headline, performance.now()];
    patchHtml(byId("equilibria"), this.picture.equilibria);
    patchHtml(byId("steps"), this.picture.steps);
    showFates(this.picture);
  }

  /** Once the picture is still, screen readers get what is new in it. */
  #announce() {
    setText(byId("description"), this.picture.description);
    const parts = [...document.querySelectorAll(".outcome > *, .told")];
    const words = parts.map((part) => part.textContent.trim().replace(/([^.?])$/, "$1.")).join(" ");
    if (words !== this.#announced) setText(byId("announcement"), (this.#announced = words));
  }

  #dim(late) {
    byId("page").classList.toggle("late", late);
  }

  #changed() {
    const resting = this.plane.resting && this.series.resting;
    const state = !isCurrent(this.picture) ? "waiting" : resting ? "rest" : "live";
    if (document.body.dataset.picture !== state) document.body.dataset.picture = state;
    // A picture that has fallen behind the controls must not pass for theirs.
    if (state === "waiting") this.#lateTimer ??= setTimeout(() => this.#dim(true), LATE);
    if (this.picture) for (const listener of this.#listeners) listener(this.picture);
  }
}

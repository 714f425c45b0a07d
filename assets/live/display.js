// Which picture is on the page: a draft while something moves, and the callback's once it rests.

import { byId, patchHtml, when } from "../dom.js";
import { figureOf, hear, on, put, sleep } from "../page/dash.js";
import * as link from "../page/link.js";
import { look } from "../page/look.js";
import { notify } from "../page/messages.js";
import { SHORT_PATIENCE, watch } from "../page/server.js";
import { tellSpans } from "../pointer/sliders.js";
import { Drafts, fetchDraft } from "./drafts.js";
import { Plot } from "./plot.js";

const QUIET = 120;
const PAUSE = 400; // of a hand that still holds on, after which the draft gives way to the picture
const LATE = 1000;
const TABLE_PACE = 100;
/** @type {PhasePlot} */
const PLAIN_PLOT = {
  kind: "plane",
  axes: [0, 1],
  floored: [true, true],
  base: "0,0",
  through: null,
  moment: 0,
  moves: false,
};

/** Resolves once what has been painted is on its way to the screen. A hidden tab has no frames. */
const nextFrame = () => Promise.race([new Promise(requestAnimationFrame), sleep(QUIET)]).then(() => sleep(0));

export class Display {
  /** @type {Picture | null} */
  picture = null;
  /** @type {Drawn | null} What the callback last sent. */
  drawn = null;
  /** @type {((picture: Picture) => void)[]} */
  #listeners = [];
  /** @type {Element | null} */
  #held = null;
  #screen = { plane: [0, 0], series: [0, 0], look: "", number: 0, dialog: "" };
  #drafts = new Drafts(
    () => this.#route(this.#part()),
    (draft) => this.#show(draft),
  );
  /** @type {Drawn | null} */
  #marked = null;
  #link = "";
  /** @type {string | null} */
  #moment = null;
  #fetchingMoment = false;
  #awaited = false;
  #dragged = false;
  #edited = 0;
  #rolled = 0;
  #tabled = 0;
  #timers = { rest: 0, late: 0, resize: 0 };

  constructor() {
    const resized = () => {
      this.#timers.resize ||= setTimeout(() => this.#measure(), QUIET / 2);
      this.#changed();
    };
    this.plane = new Plot(byId("phase-plane-frame"), resized, () => this.#plotted(this.plane));
    this.series = new Plot(byId("time-series-frame"), resized, () => this.#plotted(this.series));
    this.#measure();
    addEventListener("look", resized);
    new MutationObserver(() => this.#measure()).observe(byId("whole"), { subtree: true, attributeFilter: ["open"] });
    link.subscribe(() => this.#follow());
    hear("drawn", (drawn) => this.#take(drawn));
    watch("drawn", {
      began: () => (this.#awaited = true),
      wanted: ({ inputs }) => inputs[0].value === link.link() && Boolean(link.link()),
      ready: async (body) => {
        // A redraw by plotly would undo a pan or a zoom that is under way.
        await when(() => this.#held !== this.plane.element && performance.now() > this.#rolled + QUIET);
        await this.#preview(JSON.parse(body).response);
      },
      dropped: (refusal) => {
        this.#awaited = false;
        if (refusal) notify(refusal.error);
        else this.#restSoon(QUIET);
      },
      patience: SHORT_PATIENCE,
    });
    this.plane.element.addEventListener("wheel", () => (this.#rolled = performance.now()), {
      capture: true,
      passive: true,
    });
    on("pointerdown", ".grip, .plot, #sweep-chart, input[type=range]", (element) => (this.#held = element));
    addEventListener("pointermove", () => (this.#dragged = Boolean(this.#held)), true);
    for (const name of ["pointerup", "pointercancel", "blur"]) {
      addEventListener(name, () => this.#release(), name !== "blur");
    }
  }

  /** @param {(picture: Picture) => void} listener Called when the picture, or where it is drawn, has changed. */
  subscribe(listener) {
    this.#listeners.push(listener);
  }

  /** What the axes of the phase plot are. */
  get plot() {
    return this.drawn?.plot ?? PLAIN_PLOT;
  }

  /** Whether the phase plot shows another moment than the link's. */
  get playing() {
    return this.#moment !== null;
  }

  /** @param {string} time Has the field of this moment painted, one request at a time. */
  async showMoment(time) {
    this.#moment = time;
    if (this.#fetchingMoment) return;
    this.#fetchingMoment = true;
    for (let asked = null; this.#moment !== null && this.#moment !== asked; await nextFrame()) {
      const before = link.link();
      asked = this.#moment;
      const frame = await fetchDraft(this.#route("moment"), link.linkWith({ "plane-time": asked }));
      if (frame && this.playing && before === link.link() && this.#final) this.plane.paint(frame.plane);
    }
    this.#fetchingMoment = false;
  }

  /** @param {string} time The moment at which Play has stopped goes into the link, but not into Undo. */
  restAt(time) {
    const [played, stated] = [this.playing, Number(time) ? time : ""];
    this.#moment = null;
    if (link.get("plane-time") !== stated) link.edit({ "plane-time": stated }, link.UNRECORDED);
    else if (played) this.#plotted(this.plane);
  }

  /** Has the picture drawn again, with its own axes. */
  redraw() {
    put("screen", (this.#screen = { ...this.#screen, number: this.#screen.number + 1 }));
    this.#changed();
  }

  /** @param {string} start Asks for its curve alone, and gives the function that adds it to the picture. */
  foresee(start) {
    const [before, answer] = [link.link(), fetchDraft(this.#route("curve"), link.linkWith({ start, selected: "" }))];
    return async () => {
      const [after, curve] = [link.link(), await answer];
      const { picture } = this;
      if (!curve || picture?.link !== before) return;
      const [plane, series] = /** @type {const} */ (["plane", "series"]).map((name) => ({
        layout: picture[name].layout,
        data: [...picture[name].data, ...curve[name].data],
      }));
      this.#show({ link: after, plane, series, handles: picture.handles });
      this.#cancel("rest"); // as Dash would hold up the frame
      await nextFrame();
      this.#restSoon(0);
    };
  }

  /** @param {string} part */
  #route(part) {
    return `${part}/${this.#screen.plane.join("x")}/${this.#screen.series.join("x")}/${look()}`;
  }

  /** Numbers cannot be read at the pace of a drag, so words come with some drafts only. */
  #part() {
    if (this.picture?.gist && performance.now() < this.#tabled + TABLE_PACE) return this.picture.gist;
    this.#tabled = performance.now();
    return "words";
  }

  /** A single step goes straight to the callback. Only a run of them is worth drafts. */
  #follow() {
    if (this.#link !== (this.#link = link.link()) && link.link() !== link.stored) {
      const moving = this.#dragged || this.#awaited || performance.now() < this.#edited + QUIET;
      this.#edited = performance.now();
      if (moving && link.inGesture()) this.#drafts.request(link.link());
      this.#restSoon(!moving ? 0 : this.#held ? PAUSE : QUIET);
    }
    if (link.pending().length) tellSpans();
    if (!this.#held) this.#measure();
    this.#changed();
  }

  #release() {
    if (!this.#held) return;
    [this.#held, this.#dragged] = [null, false];
    this.#restSoon(0);
    this.#changed();
  }

  /** @param {number} delay After which Dash is asked, unless the picture is its link's or is on its way. */
  #restSoon(delay) {
    clearTimeout(this.#timers.rest);
    this.#timers.rest = setTimeout(() => {
      const coming = link.stored === link.link() && (this.#awaited || this.#final);
      if (coming || link.pending().length) return;
      tellSpans();
      link.store();
    }, delay);
  }

  #measure() {
    this.#cancel("resize");
    const dialog = document.querySelector("dialog[open] [data-follows]")?.closest("dialog")?.id ?? "";
    const sizes = { plane: this.plane.measure(), series: this.series.measure() };
    const screen = { ...this.#screen, ...sizes, look: look(), dialog };
    if (JSON.stringify(screen) !== JSON.stringify(this.#screen)) put("screen", (this.#screen = screen));
    this.#changed();
  }

  /** @param {any} outputs Of the callback. Where no draft came first, they are painted before plotly has its turn. */
  async #preview({ drawn: { data }, "phase-plane": plane, "time-series": series }) {
    const news = data.link === link.link() && data.link !== this.picture?.link;
    if (!news || !this.plane.stamp || JSON.stringify(data.model) !== JSON.stringify(this.drawn?.model)) return;
    if (`${data.plot.kind} ${data.plot.axes}` !== `${this.plot.kind} ${this.plot.axes}`) return;
    this.#drafts.drop();
    this.#show({ ...data, plane: plane.figure, series: series.figure });
    await nextFrame();
  }

  /** @param {Drawn} drawn */
  #take(drawn) {
    this.#awaited = false;
    this.#drafts.drop();
    const picture = { ...drawn, plane: figureOf("phase-plane"), series: figureOf("time-series") };
    this.drawn = picture;
    if (this.plane.stamp) this.picture = picture;
    else this.#show(picture);
    for (const plot of [this.plane, this.series]) this.#plotted(plot);
    this.#measure();
  }

  /** @param {Picture} picture */
  #show(picture) {
    if (picture.gist && !picture.fates)
      picture.series.data.push(...(this.picture?.series.data.filter(({ name }) => name === "numbers") ?? []));
    picture.tracks ??= this.picture?.tracks;
    this.picture = picture;
    this.plane.paint(picture.plane);
    this.series.paint(picture.series);
    for (const [id, html] of Object.entries(picture.words ?? {})) if (byId(id)) patchHtml(byId(id), html);
    performance.mark("picture");
    this.#cancel("late");
    // If the hand stops here, the tables must not stay behind.
    const stopped = () => this.picture === picture && picture.link === link.link() && this.#held;
    if (picture.gist && !picture.fates) setTimeout(() => stopped() && this.#drafts.request(picture.link), TABLE_PACE);
    this.#changed();
  }

  /** @param {Plot} plot The canvas stays up until plotly has drawn what replaces it. */
  #plotted(plot) {
    const { picture, drawn } = this;
    if (drawn && picture === drawn && plot.stamp === drawn.stamp) {
      plot.uncover();
      if (this.#marked !== drawn) plot.element.classList.remove("moved");
      if (plot === this.plane && this.#marked !== (this.#marked = drawn)) performance.mark("picture");
    }
    this.#changed();
  }

  /** @param {"rest" | "resize" | "late"} timer */
  #cancel(timer) {
    clearTimeout(this.#timers[timer]);
    this.#timers[timer] = 0;
  }

  get #final() {
    return this.picture === this.drawn && this.drawn?.link === link.link();
  }

  #changed() {
    const { picture, drawn } = this;
    const fits =
      picture !== drawn || (!this.#timers.resize && JSON.stringify(drawn?.screen) === JSON.stringify(this.#screen));
    const current = picture?.link === link.link() && fits && !link.pending().length;
    const plotted = this.#final && [this.plane, this.series].every((plot) => plot.stamp === drawn?.stamp);
    const state = !current ? "waiting" : plotted && !this.#held ? "rest" : picture.fates ? "live" : "moving";
    if (document.body.dataset.picture !== state) document.body.dataset.picture = state;
    // A picture that has fallen behind the controls must not pass for theirs.
    if (current || !this.#timers.late) byId("page").classList.toggle("late", false);
    if (current) this.#cancel("late");
    else this.#timers.late ||= setTimeout(() => byId("page").classList.add("late"), LATE);
    if (picture) for (const listener of this.#listeners) listener(picture);
  }
}

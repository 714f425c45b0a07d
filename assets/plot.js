// One plot: a dcc.Graph at rest, and a canvas in its place while pictures come quickly.

import { byId, when } from "./dom.js";
import { Geometry } from "./geometry.js";
import { paintAxes } from "./live/axes.js";
import { cleared, paint, sizeOf } from "./painter.js";

export class Plot {
  /** Called when plotly has drawn, with whether that showed a figure for the first time. */
  onDrawn = () => {};
  #figure = null;
  #serial = 0;
  #given = 0;
  #seen = 0;

  constructor(id) {
    this.id = id;
    this.element = byId(`${id}-frame`);
    this.#measure();
    this.ready = when(() => {
      const graph = this.element.querySelector(".js-plotly-plot");
      return graph?.on && graph;
    }).then((graph) => {
      this.graph = graph;
      graph.on("plotly_afterplot", () => this.#afterPlot());
      this.#afterPlot();
    });
  }

  /** The axes as they are on screen, or null before the first picture. */
  get geometry() {
    const layout = this.#plotted ? this.graph.layout : this.#figure?.layout;
    return layout ? new Geometry(layout, this.width, this.height) : null;
  }

  /** Until plotly has drawn a figure, the canvas shows the axes too. */
  get #plotted() {
    return Boolean(this.graph?.layout?.meta);
  }

  get size() {
    return sizeOf(this.width, this.height);
  }

  onResize(listener) {
    new ResizeObserver(() => {
      this.#measure();
      listener();
    }).observe(this.element);
  }

  /** Where a pointer event is, in the plot's pixels. */
  locate(event) {
    const { left, top } = this.element.getBoundingClientRect();
    return [event.clientX - left, event.clientY - top];
  }

  /** Takes a new figure, and paints it now unless its axes differ from those on screen. */
  show(figure) {
    this.#figure = figure;
    this.#serial += 1;
    const geometry = new Geometry(figure.layout, this.width, this.height);
    if (!geometry.equals(this.geometry)) return false;
    const context = this.canvas("live");
    if (!this.#plotted) paintAxes(context, geometry, figure.layout);
    paint(context, geometry, figure);
    this.element.classList.add("painting");
    this.#seen = this.#serial;
    return true;
  }

  /** Hands the figure to plotly. The canvas stays up until plotly has drawn it. */
  rest() {
    if (!this.#figure || this.#given === this.#serial) return;
    this.#given = this.#serial;
    const { data, layout } = structuredClone(this.#figure);
    const figure = { data, layout: { ...layout, meta: this.#serial } };
    window.dash_clientside.set_props(this.id, { figure });
  }

  /** Has the next `rest` draw the figure again, with its own axes. */
  invalidate() {
    this.#seen = ++this.#serial;
  }

  /** Uncovers plotly's own traces, which follow a pan or a zoom. */
  uncover() {
    this.element.classList.remove("painting");
  }

  /** The cleared context of one of the canvases. */
  canvas(name) {
    return cleared(this.element.querySelector(`canvas.${name}`), this.width, this.height);
  }

  #measure() {
    this.width = this.element.clientWidth;
    this.height = this.element.clientHeight;
  }

  #afterPlot() {
    const drawn = this.graph.layout?.meta ?? 0;
    if (drawn >= this.#seen) this.uncover();
    const fresh = drawn > this.#seen;
    this.#seen = Math.max(this.#seen, drawn);
    this.onDrawn(fresh);
  }

  /** Whether plotly shows the latest figure. */
  get resting() {
    return this.graph?.layout?.meta === this.#serial;
  }
}

// One plot: a dcc.Graph at rest, and a canvas in its place while drafts come.

import { when } from "../dom.js";
import { Geometry } from "../geometry.js";
import { cleared, paint, sizeOf } from "../painter.js";
import { paintAxes } from "./axes.js";

export class Plot {
  /** @type {any} The axes of the canvas, while it is up. */
  #painted = null;
  /** @type {any} */
  graph = null;
  width = 0;
  height = 0;

  /**
   * @param {HTMLElement} element Around the graph and its canvases.
   * @param {() => void} onResize
   * @param {() => void} [onDrawn] Called when plotly has drawn.
   */
  constructor(element, onResize, onDrawn = () => {}) {
    this.element = element;
    new ResizeObserver(onResize).observe(element);
    this.ready = when(() => Reflect.has(element.querySelector(".js-plotly-plot") ?? {}, "on")).then(() => {
      this.graph = element.querySelector(".js-plotly-plot");
      this.graph.on("plotly_afterplot", onDrawn);
      onDrawn();
    });
  }

  /** Of the figure that plotly has drawn. */
  get stamp() {
    return this.graph?._fullLayout?.meta;
  }

  /** The axes as they are on screen, or null before the first picture. */
  get geometry() {
    return this.#painted ?? this.#plotted;
  }

  get #plotted() {
    return this.stamp ? new Geometry(this.graph.layout, this.width, this.height) : null;
  }

  /** Its size, within what the server takes. */
  measure() {
    [this.width, this.height] = [this.element.clientWidth, this.element.clientHeight];
    return sizeOf(this.width, this.height);
  }

  /** @type {(event: MouseEvent) => Pixel} */
  locate({ clientX, clientY }) {
    const { left, top } = this.element.getBoundingClientRect();
    return [clientX - left, clientY - top];
  }

  /** @param {Figure} figure Its axes are painted too, unless plotly shows the same. */
  paint(figure) {
    const [context, geometry] = [this.canvas("live"), new Geometry(figure.layout, this.width, this.height)];
    const bare = !geometry.equals(this.#plotted);
    if (bare) paintAxes(context, geometry, figure.layout);
    paint(context, geometry, figure);
    this.#painted = geometry;
    this.element.classList.toggle("painting", true);
    this.element.classList.toggle("bare", bare);
  }

  /** Shows plotly's own traces. Only they follow if the axes are being `moved`, by a pan or a zoom. */
  uncover(moved = false) {
    if (!this.stamp) return;
    if (moved) this.element.classList.add("moved");
    this.#painted = null;
    this.element.classList.remove("painting", "bare");
  }

  /** @type {(name: string) => CanvasRenderingContext2D} Cleared. */
  canvas(name) {
    return cleared(this.element.querySelector(`canvas.${name}`), this.width, this.height);
  }
}

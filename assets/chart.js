// A figure of the Sweep or the Fit view: plotly draws it, and a canvas over it takes what moves.

import { when } from "./dom.js";
import { Geometry } from "./geometry.js";
import { cleared, sizeOf } from "./painter.js";

export class Chart {
  #panels = [];

  constructor(element, onResize) {
    this.element = element;
    new ResizeObserver(() => element.clientWidth && onResize()).observe(element);
  }

  /** As the routes spell it. */
  get size() {
    return sizeOf(this.element.clientWidth, this.element.clientHeight);
  }

  /** Where the values of each of its plots lie. */
  get geometries() {
    return this.#panels.map((panel) => new Geometry(panel, this.width, this.height));
  }

  async show({ data, layout, panels }) {
    const plotly = await when(() => window.Plotly);
    const { clientWidth: width, clientHeight: height } = this.element;
    if (!width) return;
    await plotly.react(this.element.firstChild, data, { ...layout, width, height }, { staticPlot: true });
    Object.assign(this, { width, height });
    this.#panels = panels;
  }

  overlay() {
    return cleared(this.element.lastChild, this.width, this.height);
  }

  locate({ clientX, clientY }) {
    const { left, top } = this.element.getBoundingClientRect();
    return [clientX - left, clientY - top];
  }
}

// Where values lie on a plot, in pixels from its upper left corner.

class Axis {
  constructor({ range, type }, from, to) {
    Object.assign(this, { low: range[0], high: range[1], log: type === "log", from, to });
    this.scale = (to - from) / (this.high - this.low);
  }

  pixel(value) {
    return this.from + ((this.log ? Math.log10(value) : value) - this.low) * this.scale;
  }

  value(pixel) {
    const linear = this.low + (pixel - this.from) / this.scale;
    return this.log ? 10 ** linear : linear;
  }

  /** The span of one pixel of a linear axis. */
  get resolution() {
    return Math.abs(1 / this.scale);
  }

  holds(pixel) {
    return pixel >= Math.min(this.from, this.to) && pixel <= Math.max(this.from, this.to);
  }
}

export class Geometry {
  constructor({ xaxis, yaxis, yaxis2, yaxis3, margin }, width, height) {
    this.x = new Axis(xaxis, margin.l, width - margin.r);
    const { domain = [0, 1] } = yaxis;
    const [bottom, top] = domain.map((share) => height - margin.b - share * (height - margin.b - margin.t));
    this.y = new Axis(yaxis, bottom, top);
    this.second = yaxis2 && new Geometry({ xaxis, yaxis: { ...yaxis2, domain }, margin }, width, height);
    this.lower = yaxis3 && new Geometry({ xaxis, yaxis: yaxis3, margin }, width, height);
  }

  equals(other) {
    return JSON.stringify(this) === JSON.stringify(other);
  }

  holds(x, y) {
    return this.x.holds(x) && this.y.holds(y);
  }

  clip(context) {
    context.beginPath();
    context.rect(this.x.from, this.y.to, this.x.to - this.x.from, this.y.from - this.y.to);
    context.clip();
  }
}

// Draws a figure's axes on a canvas, for the time before plotly.js has arrived.
// It knows the attributes that lvapp/figures/ writes into a layout, and places ticks as plotly does.

/**
 * @typedef {{ low: number, high: number, log: boolean, from: number, to: number,
 *   pixel: (value: number) => number }} Scale  Values to pixels. On a log scale, the ends are exponents.
 * @typedef {{ size: number, color: string }} Font
 * @typedef {{ visible?: boolean, nticks: number, dtick?: number, tickvals?: number[], tickfont: Font, showgrid: boolean,
 *   gridcolor?: string, zeroline?: boolean, zerolinecolor: string,
 *   title?: { text: string, font: Font } }} Axis
 * @typedef {{ text: string, font: Font, x: number, y: number, xanchor: CanvasTextAlign,
 *   yanchor: "top" | "bottom", xshift?: number, yshift?: number }} Annotation
 * @typedef {{ xaxis: Axis, yaxis: Axis, yaxis2?: Axis, yaxis3?: Axis, font: { family: string }, annotations?: Annotation[] }} Layout
 */

const PLAIN_DIGITS = 4; // beyond these, a tick is written with a power of ten
const SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹";

/**
 * @param {CanvasRenderingContext2D} context
 * @param {{ x: Scale, y: Scale, second?: { y: Scale }, lower?: { y: Scale } }} geometry
 * @param {Layout} layout
 */
export function paintAxes(context, { x, y, second, lower }, { xaxis, yaxis, yaxis2, yaxis3, font, annotations = [] }) {
  if (xaxis.visible === false) return;
  /** @type {(words: string, across: number, down: number, style: Font, align: CanvasTextAlign, baseline: CanvasTextBaseline) => void} */
  const write = (words, across, down, { size, color }, textAlign, textBaseline) => {
    Object.assign(context, { font: `${size}px ${font.family}`, fillStyle: color, textAlign, textBaseline });
    context.fillText(unescaped(words), across, down);
  };

  const bottom = (lower?.y ?? y).from;
  context.save();
  for (const value of ticks(x, xaxis)) {
    const across = x.pixel(value);
    context.fillStyle = ruleColour(value, xaxis);
    context.fillRect(across - 0.5, y.to, 1, bottom - y.to);
    write(label(value), across, bottom + 6, xaxis.tickfont, "center", "top");
  }
  /** @type {(up: Scale, axis: Axis) => void} */
  const rule = (up, axis) => {
    for (const value of ticks(up, axis)) {
      const down = up.pixel(value);
      context.fillStyle = ruleColour(value, axis);
      context.fillRect(x.from, down - 0.5, x.to - x.from, 1);
      write(label(value), x.from - 4, down, axis.tickfont, "right", "middle");
    }
  };
  rule(y, yaxis);
  if (lower && yaxis3) rule(lower.y, yaxis3);
  if (second && yaxis2) {
    for (const value of ticks(second.y, yaxis2))
      write(label(value), x.to + 4, second.y.pixel(value), yaxis2.tickfont, "left", "middle");
  }
  if (xaxis.title) write(xaxis.title.text, (x.from + x.to) / 2, bottom + 24, xaxis.title.font, "center", "top");
  for (const note of annotations) {
    const across = x.from + note.x * (x.to - x.from) + (note.xshift ?? 0);
    const down = y.from + note.y * (y.to - y.from) - (note.yshift ?? 0);
    write(note.text, across, down + (note.yanchor === "top" ? 3 : -2), note.font, note.xanchor, note.yanchor);
  }
  context.restore();
}

/**
 * Text as it was before `traces.literal` hid its signs from plotly.
 * @param {string} text
 */
export const unescaped = (text) => text.replace(/&#(\d+);/g, (_, code) => String.fromCharCode(Number(code)));

/**
 * @param {Scale} scale
 * @param {Axis} axis
 */
function ticks({ low, high, log }, { nticks, dtick, tickvals }) {
  if (tickvals) return tickvals;
  const rough = (high - low) / nticks;
  const unit = 10 ** Math.floor(Math.log10(rough));
  const step = dtick ?? unit * ([2, 5].find((lead) => lead * unit > rough) ?? 10);
  const first = Math.ceil(low / step - 1e-9);
  const places = Array.from({ length: Math.floor(high / step + 1e-9) - first + 1 }, (_, i) => (first + i) * step);
  return log ? places.map((exponent) => 10 ** exponent) : places;
}

/**
 * @param {number} value
 * @param {Axis} axis
 */
function ruleColour(value, { zeroline = true, zerolinecolor, showgrid, gridcolor }) {
  return (value === 0 && zeroline && zerolinecolor) || (showgrid && gridcolor) || "transparent";
}

/** @param {number} value */
function label(value) {
  const [lead, power] = value.toExponential(9).split("e").map(Number);
  const raised = String(power)
    .replace("-", "⁻")
    .replace(/\d/g, (digit) => SUPERSCRIPTS[Number(digit)]);
  const text = Math.abs(power) > PLAIN_DIGITS ? `${lead}×10${raised}` : String(Number(value.toPrecision(10)));
  return text.replace("-", "−");
}

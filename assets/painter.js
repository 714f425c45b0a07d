// Draws a figure's traces on a canvas as plotly would, several times faster.
// It knows the attributes that lvapp/figures/traces.py writes, and nothing of what they mean.

import { unescaped } from "./live/axes.js";

export function decode({ dtype, bdata }) {
  let bytes = Uint8Array.fromBase64?.(bdata);
  if (!bytes) {
    const text = atob(bdata);
    bytes = new Uint8Array(text.length);
    for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  }
  return new (dtype === "f4" ? Float32Array : Float64Array)(bytes.buffer);
}

const SIZES = [120, 8000]; // what the server takes

/** The size of a plot, within what the server takes. */
export function sizeOf(width, height) {
  return [width, height].map((pixels) => Math.min(Math.max(pixels, SIZES[0]), SIZES[1]));
}

/** The context of a canvas that has this size on screen, with nothing on it. */
export function cleared(canvas, across, down) {
  const ratio = window.devicePixelRatio;
  const [width, height] = [Math.round(across * ratio), Math.round(down * ratio)];
  if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
  const context = canvas.getContext("2d");
  context.setTransform(ratio, 0, 0, ratio, 0, 0);
  context.clearRect(0, 0, across, down);
  return context;
}

export function paint(context, first, { data, layout }) {
  for (const trace of data) {
    const geometry = { y2: first.second, y3: first.lower }[trace.yaxis] ?? first;
    const points = [decode(trace.x), decode(trace.y)];
    const [x, y] = trace.stamp ? stamped(geometry, ...points, trace.stamp) : points;
    context.save();
    if (trace.mode === "lines") drawLines(context, geometry, x, y, trace);
    else if (trace.mode === "markers") drawMarkers(context, geometry, x, y, trace.marker);
    else drawTexts(context, geometry, x, y, trace, layout);
    context.restore();
  }
}

/** The corners of a glyph at each point, turned as the stamp says, with a gap after each copy. */
function stamped({ x: across, y: up }, xs, ys, { glyph, size, x, y }) {
  const [us, vs, wide, tall] = [decode(x), decode(y), size / 100, -size / 100];
  const corners = [0, 1].map(() => new Float64Array(xs.length * (glyph.length + 1)).fill(NaN));
  for (let i = 0, at = 0; i < xs.length; i++, at++) {
    const [left, top] = [across.pixel(xs[i]), up.pixel(ys[i])];
    for (const [ahead, aside] of glyph) {
      corners[0][at] = across.value(left + (us[i] * ahead - vs[i] * aside) * wide);
      corners[1][at++] = up.value(top + (vs[i] * ahead + us[i] * aside) * tall);
    }
  }
  return corners;
}

export function drawLines(context, geometry, xs, ys, { line, fill, fillcolor }) {
  geometry.clip(context);
  context.beginPath();
  let joined = false;
  for (let i = 0; i < xs.length; i++) {
    const x = geometry.x.pixel(xs[i]);
    const y = geometry.y.pixel(ys[i]);
    const finite = Number.isFinite(x + y);
    if (finite && joined) context.lineTo(x, y);
    else if (finite) context.moveTo(x, y);
    joined = finite;
  }
  if (fill) {
    context.fillStyle = fillcolor;
    context.fill();
  }
  if (line.width) {
    context.setLineDash(line.dash === "solid" ? [] : line.dash.split(",").map(parseFloat));
    Object.assign(context, { strokeStyle: line.color, lineWidth: line.width, miterLimit: 2 });
    context.stroke();
  }
}

export function drawMarkers(context, geometry, xs, ys, { symbol, size, color, line }) {
  Object.assign(context, { fillStyle: color, strokeStyle: line.color, lineWidth: line.width });
  const radius = size / 2;
  for (let i = 0; i < xs.length; i++) {
    const [x, y] = [geometry.x.pixel(xs[i]), geometry.y.pixel(ys[i])];
    if (!geometry.holds(x, y)) continue;
    context.beginPath();
    if (symbol === "circle") context.arc(x, y, radius, 0, 2 * Math.PI);
    else if (symbol === "square") context.rect(x - radius, y - radius, size, size);
    else {
      for (const [dx, dy] of [[1, 0], [0, 1], [-1, 0], [0, -1]]) {
        context.lineTo(x + 1.3 * radius * dx, y + 1.3 * radius * dy);
      }
    }
    context.closePath();
    context.fill();
    context.stroke();
  }
}

/** With the halo that the style sheet gives to plotly's text. */
function drawTexts(context, geometry, xs, ys, { text, textfont }, layout) {
  Object.assign(context, {
    font: `${textfont.size}px ${layout.font.family}`,
    textAlign: "center",
    strokeStyle: layout.plot_bgcolor,
    lineWidth: 3,
    lineJoin: "round",
  });
  text.forEach((escaped, i) => {
    const words = unescaped(escaped);
    const [x, y] = [geometry.x.pixel(xs[i]), geometry.y.pixel(ys[i]) + textfont.size / 4];
    context.fillStyle = textfont.color[i];
    context.strokeText(words, x, y);
    context.fillText(words, x, y);
  });
}

// What the plane tells when it is pointed at: the rates there, and why an equilibrium is of its kind.

import { byId, setText } from "../dom.js";
import * as link from "../page/link.js";
import { scale } from "../page/look.js";
import { coordinatesAt, isGraph } from "./places.js";

/** @import { Display } from "../live/display.js" */

const ON_EQUILIBRIUM = 9;
/** @type {Record<string, (a: number, b: number) => number>} The functions not listed are Math's own. */
const OPERATIONS = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "/": (a, b) => a / b,
  "^": (a, b) => a ** b,
  ln: Math.log,
  step: (a) => (1 + Math.sign(a)) / 2,
};

/** @type {(display: Display, at: Pixel | null) => void} It gives rates only where they are those that are drawn. */
export function probe(display, at) {
  const { drawn, plot } = display;
  if (!drawn || !at) return setText(byId("probe"), "");
  const [{ names, labels, rates, time, discrete, signed }, place] = [drawn.model, coordinatesAt(display, at).map(Number)];
  const values = (plot.through ?? []).map((held, i) => place[plot.axes.indexOf(i)] ?? held);
  /** @type {Record<string, number>} */
  const constants = { pi: Math.PI, t: plot.kind === "slopes" ? place[0] : plot.moment };
  /** @type {(tree: Formula) => number} */
  const valueOf = (tree) => {
    if (typeof tree === "number") return tree;
    if (typeof tree === "string")
      return values[names.indexOf(tree)] ?? (link.get(tree) ? Number(link.get(tree)) : constants[tree]);
    const [operation, ...operands] = tree;
    return (OPERATIONS[operation] ?? Reflect.get(Math, operation))(.../** @type {Pixel} */ (operands.map(valueOf)));
  };
  const changes = plot.axes.flatMap((i) => {
    if (i === null || !plot.through || display.playing) return [];
    const change = valueOf(rates[i]);
    // A population that overshoots stops at 0.
    const step = discrete && !signed ? Math.max(change, -values[i]) : change;
    const [name, rate] =
      plot.kind === "cobweb"
        ? [`${labels[i]}[${time}+1]`, values[i] + step]
        : [discrete ? `Δ${labels[i]}` : `d${labels[i]}/d${time}`, step];
    return `${name} ${Number.isFinite(rate) ? `= ${Number(rate.toPrecision(3))}` : "is undefined"}`;
  });
  const now = labels[0] + (discrete ? `[${time}]` : "");
  const where = isGraph(plot) ? `${now} = ${place[0]}` : `(${place.join(", ")})`;
  // While an activity keeps the equilibria back, the rates would lead to them.
  setText(byId("probe"), [where, ...(drawn.click === "start" ? changes : [])].join("   ").replaceAll("-", "−"));
}

/** @type {(display: Display, at: Pixel) => { words: string, at: Pixel } | undefined} */
export function reasonAt({ drawn, plane }, [across, down]) {
  const near = (drawn?.reasons ?? []).map(([[x, y], words]) => {
    /** @type {Pixel} */
    const at = [plane.geometry.x.pixel(x), plane.geometry.y.pixel(y)];
    return { words, at, distance: Math.hypot(at[0] - across, at[1] - down) };
  });
  return near.sort((a, b) => a.distance - b.distance).find(({ distance }) => distance <= ON_EQUILIBRIUM * scale());
}

/** @type {(reason?: { words: string, at: Pixel }) => void} Above its place if there is room. With none, it goes. */
export function explain(reason) {
  const [note, gap] = [byId("why"), 16 * scale()];
  setText(note, reason?.words ?? "");
  if (!reason) return;
  const [[x, y], { offsetWidth: width, offsetHeight: height, parentElement: plot }] = [reason.at, note];
  const left = Math.max(Math.min(x - width / 2, plot.clientWidth - width - 4), 4);
  note.style.translate = `${left}px ${y > height + gap ? y - height - gap : y + gap}px`;
}

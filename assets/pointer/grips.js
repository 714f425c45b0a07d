// Things on the plane that can be dragged: each start, and where a nullcline meets an axis.

import { byId, rounded, setAttribute, spelt } from "../dom.js";
import { on } from "../page/dash.js";
import * as link from "../page/link.js";
import { ARROWS, pressPlane } from "./clicks.js";
import { placeOfStart, placesStarts, pointAt } from "./places.js";

/** @import { Display } from "../live/display.js" */
/** @typedef {{ at: Pixel, handle?: Handle, start?: number }} Grip */

const DRAG = 4;
const STOPS = 50; // of the arrow keys, along an axis
const MOST_STARTS = 40; // with more, a finger could find no room to scroll

/** @param {Display} display */
export function connectGrips(display) {
  const { plane } = display;
  /** @type {Map<string, Grip>} By the id of its element. */
  let grips = new Map();
  /** @type {{ grip: Grip, from: Pixel, moved: boolean } | null} */
  let held = null;

  display.subscribe(() => show((grips = gripsOf(display))));
  on("pointerdown", ".grip", (element, event) => {
    const grip = grips.get(element.id);
    held = grip && event.button === 0 ? { grip, from: plane.locate(event), moved: false } : null;
    if (held) plane.element.setPointerCapture(event.pointerId);
  });
  on("pointermove", "*", (_, event) => {
    if (!held) return;
    const { grip, from } = held;
    const [right, down] = plane.locate(event).map((pixel, i) => pixel - from[i]);
    if ((held.moved ||= Math.hypot(right, down) > DRAG)) move(display, grip, [grip.at[0] + right, grip.at[1] + down]);
  });
  for (const name of /** @type {const} */ (["pointerup", "pointercancel"])) {
    on(name, "*", () => {
      if (held?.moved) link.endGesture();
      else if (held && name === "pointerup") pressPlane(display, held.grip.at, false)();
      held = null;
    });
  }
  on("keydown", ".grip", (element, event) => {
    const [grip, arrow] = [grips.get(element.id), ARROWS[event.key]];
    if (!grip || !arrow) return;
    event.preventDefault();
    const [step, { x, y }] = [(arrow[0] + arrow[1]) / STOPS, plane.geometry];
    move(display, grip, [grip.at[0] + step * (x.to - x.from), grip.at[1] + step * (y.to - y.from)]);
  });
  on("keyup", ".grip", link.endGesture);
  // A grip lies over plotly's own surface, which must still get the wheel.
  byId("grips").addEventListener(
    "wheel",
    (/** @type {WheelEvent} */ event) => {
      plane.element.querySelector(".nsewdrag")?.dispatchEvent(new WheelEvent("wheel", event));
      event.preventDefault();
    },
    { passive: false },
  );
}

/** @type {(display: Display) => Map<string, Grip>} Those in view. */
function gripsOf(display) {
  const { plane, picture, drawn } = display;
  /** @type {[string, Grip][]} */
  const found = [];
  if (!plane.geometry || !placesStarts(display)) return new Map();
  /** @type {(point: number[]) => Pixel} */
  const pixelOf = ([x, y]) => [plane.geometry.x.pixel(x), plane.geometry.y.pixel(y)];
  for (const handle of picture?.handles ?? []) {
    const at = pixelOf(handle.axis ? [0, placeOf(handle)] : [placeOf(handle), 0]);
    found.push([`grip-${handle.species}-${handle.axis}`, { at, handle }]);
  }
  link.starts().forEach((text, start, all) => {
    const offered = drawn?.click === "start" && (all.length <= MOST_STARTS || start === link.selected());
    if (offered) found.push([`grip-start-${start}`, { at: pixelOf(placeOfStart(display, text)), start }]);
  });
  return new Map(found.filter(([, { at }]) => plane.geometry.holds(...at)));
}

/** @param {Map<string, Grip>} grips */
function show(grips) {
  for (const old of [...byId("grips").children]) if (!grips.has(old.id)) old.remove();
  for (const [id, { at, handle }] of grips) {
    const element = byId(id) ?? byId("grips").appendChild(Object.assign(document.createElement("div"), { id }));
    setAttribute(element, "style", `translate: ${at[0].toFixed(1)}px ${at[1].toFixed(1)}px`);
    setAttribute(element, "class", handle ? `grip ring axis-${handle.axis} group-${handle.species + 1}` : "grip");
    if (!handle) continue;
    const [title, place] = [handle.name, placeOf(handle).toPrecision(4)];
    const attributes = { role: "slider", tabindex: 0, title, "aria-label": title, "aria-valuenow": place };
    for (const [name, value] of Object.entries(attributes)) setAttribute(element, name, value);
  }
}

/** @type {(display: Display, grip: Grip, to: Pixel) => void} */
function move(display, { handle, start }, to) {
  const axes = [display.plane.geometry.x, display.plane.geometry.y];
  const [across, down] = axes.map(({ from, to: end }, i) =>
    Math.min(Math.max(to[i], Math.min(from, end) + 1), Math.max(from, end) - 1),
  );
  if (!handle) {
    const moved = link.starts().map((text, i) => (i === start ? pointAt(display, [across, down], text) : text));
    return link.edit({ start: moved.join(";"), selected: `${Number(start) + 1}` }, "start");
  }
  const [axis, [a, b, c, d], [least, most]] = [axes[handle.axis], handle.law, handle.limits];
  const place = Math.max(
    axis.value([across, down][handle.axis]),
    display.drawn?.model.signed ? -Infinity : 8 * axis.resolution,
  );
  const [value, next] = [place, place + axis.resolution].map((p) => (a * p + b) / (c * p + d));
  const round = Number(rounded(value, 2 * Math.abs(next - value)));
  if (round >= least && round <= most) link.edit({ [handle.key]: spelt(round) }, handle.key);
}

/** @param {Handle} handle For the link's value, which may be ahead of the picture's. */
function placeOf({ key, law: [a, b, c, d] }) {
  const value = Number(link.get(key));
  return (d * value - b) / (a - c * value);
}

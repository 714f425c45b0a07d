// Turning the box of three species, by dragging or with the arrow keys.

import { dimension } from "./model.js";
import * as store from "./store.js";

const DEGREES_A_PIXEL = 0.45;
const KEYS = { ArrowLeft: [-10, 0], ArrowRight: [10, 0], ArrowUp: [0, -10], ArrowDown: [0, 10] };

export function connectTurning({ element }) {
  const angles = () => store.get("view").split(",").map(Number);
  function turn([around, tilt], right, down) {
    const next = [around - right * DEGREES_A_PIXEL, tilt + down * DEGREES_A_PIXEL].map(Math.round);
    store.edit({ view: `${(next[0] % 360 + 360) % 360},${Math.min(Math.max(next[1], -90), 90)}` }, "view");
  }

  let grip = null;
  element.addEventListener("pointerdown", (event) => {
    if (dimension() === 3 && !event.target.closest(".zoom")) grip = [angles(), event];
  });
  addEventListener("pointermove", ({ clientX, clientY }) => {
    if (!grip || dimension() !== 3) return;
    const [right, down] = [clientX - grip[1].clientX, clientY - grip[1].clientY];
    if (Math.hypot(right, down) > 3) turn(grip[0], right, down);
  });
  for (const name of ["pointerup", "pointercancel"]) {
    addEventListener(name, () => {
      if (grip) store.endGesture();
      grip = null;
    });
  }
  element.addEventListener("keydown", (event) => {
    if (dimension() !== 3 || !KEYS[event.key]) return;
    event.preventDefault();
    turn(angles(), ...KEYS[event.key]);
  });
}

// Play, pause and scrub.

import { byId, setText } from "./dom.js";
import { prefersStillness } from "./preferences.js";

const RUN = 8000; // milliseconds for the whole duration
const STILLS = 8; // shown one after another, for those who prefer less motion

/** Returns the means to start it from elsewhere. */
export function connectPlayer(overlay) {
  const [button, scrub] = [byId("play"), byId("scrub")];
  let frame = null;

  function show(share) {
    scrub.value = share;
    overlay.set({ playTime: share || null });
  }

  function pause() {
    cancelAnimationFrame(frame);
    frame = null;
    setText(button, "Play");
    button.classList.remove("playing");
  }

  function play() {
    const began = performance.now() - (scrub.valueAsNumber % 1) * RUN;
    const advance = () => {
      const share = Math.min((performance.now() - began) / RUN, 1);
      show(prefersStillness() ? Math.floor(share * STILLS) / STILLS : share);
      if (share < 1) frame = requestAnimationFrame(advance);
      else pause();
    };
    setText(button, "Pause");
    button.classList.add("playing");
    advance();
  }

  button.addEventListener("click", () => (frame === null ? play() : pause()));
  scrub.addEventListener("input", () => {
    pause();
    show(scrub.valueAsNumber);
  });

  function rewind() {
    pause();
    show(0);
  }

  function replay() {
    rewind();
    play();
  }

  return { rewind, replay };
}

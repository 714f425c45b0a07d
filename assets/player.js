// Play, pause and scrub.

import { byId, setText } from "./dom.js";

const RUN = 8000; // milliseconds for the whole duration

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
      show(share);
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
}

// Play, pause and scrub.

import { byId, setText, spelt } from "./dom.js";
import * as link from "./page/link.js";
import { prefersStillness } from "./preferences.js";

const RUN = 8000; // milliseconds for the whole duration
const STILLS = 8; // shown one after another, for those who prefer less motion

/** Returns the means to start it from elsewhere. */
export function connectPlayer(overlay) {
  const [button, scrub] = [byId("play"), byId("scrub")];
  const { display } = overlay;
  let frame = null;
  const moment = () => spelt(Number((scrub.valueAsNumber * link.get("duration")).toPrecision(5)));

  function mark(share) {
    scrub.value = share;
    overlay.set({ playTime: share || null });
  }

  function show(share) {
    mark(share);
    if (display.plot.moves) display.showMoment(moment());
  }

  function rest() {
    if (display.playing) display.restAt(moment());
  }

  // A link states the moment of its field, and the dots must be those of the same moment.
  display.subscribe(() => {
    const stated = Number(link.get("plane-time"));
    if (display.plot.moves && !display.playing && frame === null && stated !== Number(moment()))
      mark(stated / link.get("duration"));
  });

  function pause() {
    cancelAnimationFrame(frame);
    frame = null;
    setText(button, "Play");
    button.classList.remove("playing");
  }

  function stop() {
    pause();
    rest();
  }

  function play() {
    const began = performance.now() - (scrub.valueAsNumber % 1) * RUN;
    const advance = () => {
      const share = Math.min((performance.now() - began) / RUN, 1);
      show(prefersStillness() ? Math.floor(share * STILLS) / STILLS : share);
      if (share < 1) frame = requestAnimationFrame(advance);
      else stop();
    };
    setText(button, "Pause");
    button.classList.add("playing");
    advance();
  }

  button.addEventListener("click", () => (frame === null ? play() : stop()));
  scrub.addEventListener("change", rest);
  scrub.addEventListener("input", () => {
    pause();
    show(scrub.valueAsNumber);
  });

  function rewind() {
    pause();
    show(0);
    rest();
  }

  function replay() {
    rewind();
    play();
  }

  return { rewind, replay };
}

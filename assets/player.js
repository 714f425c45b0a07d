// Play, pause and scrub.

import { byId, setText, spelt } from "./dom.js";
import * as link from "./page/link.js";
import { prefersStillness } from "./preferences.js";

const RUN = 8000; // milliseconds for the whole duration
const STEP = 500; // milliseconds for a generation, if the run then takes no more than twice as long
const STILLS = 8; // shown one after another, for those who prefer less motion

/** Returns the means to start it from elsewhere. */
export function connectPlayer(overlay) {
  const [button, scrub] = [byId("play"), byId("scrub")];
  const { display } = overlay;
  let frame = null;
  const discrete = () => display.drawn?.model.discrete;
  const duration = () => Number(link.get("duration"));
  // A map's first step comes at once, as a cobweb at step 0 is drawn whole.
  const timeAt = (share) => (discrete() ? Math.ceil(share * duration() - 1e-3) : share * duration());
  const moment = () => spelt(Number(timeAt(scrub.valueAsNumber).toPrecision(5)));

  function mark(share) {
    scrub.value = share;
    overlay.set({ playTime: timeAt(share) / duration() || null });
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
    const run = discrete() ? Math.min(STEP * duration(), 2 * RUN) : RUN;
    const began = performance.now() - (scrub.valueAsNumber % 1) * run;
    const advance = () => {
      const share = Math.min((performance.now() - began) / run, 1);
      show(prefersStillness() ? Math.floor(share * STILLS) / STILLS : share);
      if (share < 1) frame = requestAnimationFrame(advance);
      else stop();
    };
    setText(button, "Pause");
    button.classList.add("playing");
    advance();
  }

  button.addEventListener("click", () => (frame === null ? play() : stop()));
  for (const [id, way] of [["step-back", -1], ["step-forward", 1]]) {
    byId(id).addEventListener("click", () => {
      pause();
      show(Math.min(Math.max(Number(moment()) + way, 0), duration()) / duration());
      rest();
    });
  }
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

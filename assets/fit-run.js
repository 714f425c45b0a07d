// One fit, taken a few steps a request, so that it shows progress and can stop at any time.

import { byId, setText } from "./dom.js";
import { post, Refusal } from "./server.js";

const DOING = {
  search: "Searching for the best fit…",
  bootstrap: "Refitting, to see how sure the outcome is…",
  rivals: "Comparing the variants…",
};

export class FitRun {
  stage = "search";
  #progress = null;
  #going = null;

  /** `onStage` is awaited when there is more to show, and `onRefusal` gets a message. */
  constructor(task, onStage, onRefusal) {
    Object.assign(this, { task, onStage, onRefusal });
  }

  get going() {
    return this.#going !== null;
  }

  /** What any route needs to know of this fit. */
  get fields() {
    return { ...this.task, progress: this.#progress };
  }

  async start() {
    const own = (this.#going = Symbol());
    const wanted = () => this.#going === own;
    showWork(DOING[this.stage], 0);
    try {
      while (this.stage !== "done") {
        const answer = await post("data/fit", this.fields, wanted);
        if (!wanted()) return;
        const before = this.stage;
        [this.#progress, this.stage] = [answer.progress, answer.stage];
        showWork(DOING[this.stage] ?? DOING[before], answer.share);
        if (this.stage !== before) await this.onStage();
        if (!wanted()) return;
      }
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      if (!wanted()) return;
      this.onRefusal(error.message);
    }
    this.stop("");
  }

  stop(words) {
    this.#going = null;
    showWork(words, null);
  }
}

/** With no share, nothing is under way. */
export function showWork(words, share) {
  setText(byId("doing"), words);
  byId("progress").hidden = share === null;
  byId("progress").value = share ?? 0;
  byId("cancel").hidden = !words;
  setText(byId("cancel"), share === null ? "Go on" : "Cancel");
  document.body.dataset.fit = share === null ? "rest" : "waiting";
}

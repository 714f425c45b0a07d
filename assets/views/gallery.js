// Opens the gallery, and fetches thumbnails as they come into view. Its cards and its search wait in later/.

import { byId } from "../dom.js";
import { on, sleep } from "../page/dash.js";
import { complain, report } from "../page/messages.js";
import { attempt, persist, ROOT, SHORT_PATIENCE } from "../page/server.js";

/** @typedef {typeof import("../later/gallery.js")} Browser */

const AT_ONCE = 2; // of a browser's six connections, so that pictures never wait for one
const [BUSY, BUSY_PAUSE, FAILED_PAUSE, MOST_FAILURES] = [204, 150, 3000, 3];
/** @type {Map<string, string>} The SVG of each thumbnail that has come. */
const drawings = new Map();
/** @type {Set<Thumbnail>} Those that are in view, empty, and not being fetched. */
const waiting = new Set();
let [fetching, imports] = [0, 0];
/** @type {Promise<Browser | undefined> | undefined} */
let importing;

const watcher = new IntersectionObserver((changes) => {
  for (const { target, isIntersecting } of changes)
    waiting[isIntersecting ? "add" : "delete"](/** @type {Thumbnail} */ (target));
  fetchThumbnails();
});

/** `<model-thumbnail of="sir/card">` fills itself with that route's drawing. */
class Thumbnail extends HTMLElement {
  failures = 0;

  connectedCallback() {
    if (!this.firstChild) this.innerHTML = drawings.get(this.getAttribute("of") ?? "") ?? "";
    if (!this.firstChild) watcher.observe(this);
  }

  disconnectedCallback() {
    watcher.unobserve(this);
    waiting.delete(this);
  }

  async fetch() {
    this.disconnectedCallback();
    const name = this.getAttribute("of") ?? "";
    const { status, body } = await attempt(new URL(`thumbnail/${name}`, ROOT), {}, SHORT_PATIENCE);
    if (status === 200) drawings.set(name, JSON.parse(body).html);
    else await sleep(status === BUSY ? BUSY_PAUSE : FAILED_PAUSE * ++this.failures);
    if (this.isConnected && this.failures < MOST_FAILURES) this.connectedCallback();
  }
}

function fetchThumbnails() {
  while (fetching < AT_ONCE && waiting.size) {
    fetching += 1;
    [...waiting][0].fetch().finally(() => {
      fetching -= 1;
      fetchThumbnails();
    });
  }
}

export function connectGallery() {
  customElements.define("model-thumbnail", Thumbnail);
  on("click", "#open-gallery", open);
  on("click", "#cards [data-do]", () => byId("gallery").close());
  holdQuantities();
}

/** In a drag an entry's quantities may come to need another line, and the plane must hold still. */
function holdQuantities() {
  const strip = byId("quantities");
  on("pointerdown", "input[type=range], .plot", () => (strip.style.height = getComputedStyle(strip).height));
  for (const name of ["pointerup", "pointercancel"]) addEventListener(name, () => (strip.style.height = ""), true);
}

async function open() {
  const [dialog, search] = [byId("gallery"), byId("gallery-search")];
  search.value = "";
  dialog.showModal();
  report("");
  // On a phone, the keyboard would cover the cards.
  if (!matchMedia("(pointer: coarse)").matches) search.focus();
  importBrowser(); // meanwhile
  const answer = byId("cards").firstChild ? "" : await fetchCards();
  if (typeof answer !== "string") return answer && complain(answer.error);
  const browser = await importBrowser();
  if (!byId("cards").firstChild) {
    const { html, style } = JSON.parse(answer);
    byId("cards").innerHTML = `<style>${style}</style>${html}`;
  }
  if (browser) browser.browse();
  else complain("The search could not be loaded. Open the gallery again.");
}

const fetchCards = () =>
  persist(
    () => attempt(new URL("gallery", ROOT), {}, SHORT_PATIENCE),
    () => byId("gallery").open,
  );

/** A browser remembers that a module has failed, so each try has its own address. */
const importBrowser = () =>
  (importing ??= import(`../later/gallery.js?${imports++}`).catch(() => (importing = undefined)));

// Browsing the open gallery: its search, its list of topics, and the keys that move among cards.

import { byId, setText } from "../dom.js";
import { all, on } from "../page/dash.js";
import { get } from "../page/link.js";

/** @typedef {typeof import("./search.js")} Search */

// By this module's own address, so that a new try at it is also one at this.
const { ranked, wordsOf } = /** @type {Search} */ (await import(`./search.js${new URL(import.meta.url).search}`));

const [dialog, search] = [byId("gallery"), byId("gallery-search")];
/** @type {Record<string, [number, number]>} */
const WAYS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
/** @type {{ card: HTMLElement, shelf: HTMLElement, fields: import("./search.js").Field[] }[]} */
let entries = [];

const choices = () => all("#shelves section:not([hidden]) .choice");

/** Shows the gallery at the current model, or at the matches for what has been typed meanwhile. */
export function browse() {
  if (!entries.length) connect();
  for (const button of all("#cards [data-do]"))
    button.ariaCurrent = button.dataset.given === get("model") ? "true" : null;
  showMatches();
  const current = all("#shelves section:not([hidden], #matches) .card:has([aria-current])")[0];
  current?.closest("section")?.scrollIntoView();
  current?.scrollIntoView({ block: "nearest" });
  markTopic();
}

function connect() {
  entries = all("#shelves .card").map((card) => ({
    card,
    shelf: /** @type {HTMLElement} */ (card.parentElement),
    fields: all("[data-weight]", card).map(({ dataset, textContent }) => ({
      weight: Number(dataset.weight),
      words: wordsOf(textContent ?? ""),
    })),
  }));
  on("input", "#gallery-search", showMatches);
  on("keydown", "#gallery", (_, event) => pressed(event));
  on("click", "#cards [data-topic]", ({ dataset }) => {
    search.value = "";
    showMatches();
    byId(dataset.topic).scrollIntoView();
    all(".choice", byId(dataset.topic))[0].focus({ preventScroll: true });
  });
  dialog.addEventListener("scroll", markTopic);
}

/** Moves the cards that match into one list, the best first, and the others back to their topics. */
function showMatches() {
  const query = search.value.trim();
  const fields = entries.map((entry) => entry.fields);
  const found = query ? ranked(fields, query).map((i) => entries[i].card) : [];
  for (const { card, shelf } of entries) shelf.append(card);
  all("#matches ul")[0].append(...found, ...(query && !found.length ? [byId("own-card")] : []));
  for (const section of all("#shelves section")) section.hidden = (section.id === "matches") === !query;
  const best = all("#matches b")[0]?.textContent;
  const count = found.length === 1 ? "1 match" : `${found.length} matches`;
  const told = found.length ? `${count}. Enter opens ${best}.` : `No model matches “${query}”. You can type it in:`;
  setText(byId("found"), query && told);
  dialog.scrollTop = 0;
  markTopic();
}

/** @param {KeyboardEvent} event */
function pressed(event) {
  const { key, ctrlKey, metaKey, altKey, isComposing } = event;
  const target = /** @type {HTMLElement} */ (event.target);
  if (ctrlKey || metaKey || altKey || isComposing) return;
  if (target === search) {
    if (key === "Enter") all("#matches .choice")[0]?.click();
    else if (key === "ArrowDown") (choices().find(isInView) ?? choices()[0]).focus();
    else return;
  } else if (WAYS[key] && target.matches(".choice")) {
    (neighbour(target, WAYS[key]) ?? (key === "ArrowUp" ? search : target)).focus();
  } else {
    // Typing searches, wherever the focus is.
    if (/^(\S|Backspace)$/.test(key)) search.focus();
    return;
  }
  event.preventDefault();
}

/** @type {(element: Element) => boolean} */
const isInView = (element) => element.getBoundingClientRect().top > search.getBoundingClientRect().bottom;

/** @type {(choice: HTMLElement, way: [number, number]) => HTMLElement | undefined} */
function neighbour(choice, [across, down]) {
  if (across) return choices()[choices().indexOf(choice) + across];
  const from = choice.getBoundingClientRect();
  /** @type {(other: HTMLElement) => number} The nearest row first, and in it the nearest card. */
  const distance = (other) => {
    const { x, y } = other.getBoundingClientRect();
    return down * (y - from.y) > 1 ? 100 * Math.abs(y - from.y) + Math.abs(x - from.x) : Infinity;
  };
  return choices()
    .filter((other) => distance(other) < Infinity)
    .sort((a, b) => distance(a) - distance(b))[0];
}

/** Marks the topic that has been scrolled to, and keeps it in sight in the list. */
function markTopic() {
  const { top, height } = dialog.getBoundingClientRect();
  const topics = all("#cards [data-topic]");
  const reached = topics.find(({ dataset }) => byId(dataset.topic).getBoundingClientRect().bottom > top + 0.4 * height);
  if (reached?.ariaCurrent) return;
  for (const topic of topics) topic.ariaCurrent = topic === reached ? "location" : null;
  reached?.parentElement?.scrollTo({ left: reached.offsetLeft - (dialog.clientWidth - reached.offsetWidth) / 2 });
}

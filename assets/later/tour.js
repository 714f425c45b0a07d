// The one-minute tour: a card beside each main part of the page in turn.
//
// The card is a modal dialog, so no click or key reaches the user's work. The tour only scrolls,
// and it scrolls back at the end.

import { byId } from "../dom.js";
import { all } from "../page/dash.js";

/**
 * @typedef {{ parts: string, title: string, words: string }} Stop
 * @typedef {{ left: number, top: number, right: number, bottom: number }} Box
 */

/** Pixels between the card and what it points at, and between either and the window's edge. */
const [GAP, EDGE] = [12, 4];
const SCROLLERS = "html, #page, #controls, .results";
/** @type {Record<string, string>} By the kind of phase plot, where a click starts nothing. */
const WITHOUT_CLICKS = { box: "Drag the box to turn it.", curves: "Click one to select it." };

/** @type {() => Stop[]} */
const stops = () => [
  {
    parts: "#menu",
    title: "Choose a model",
    words: "The gallery has the models of a course, by topic, with a search. You can also type your own equations.",
  },
  {
    parts: "#presets, #sliders > *",
    title: "Change it",
    words: "A preset sets up a classic case. Drag a slider, or type a number beside it, and every picture follows.",
  },
  {
    parts: "#phase-plane-frame, #plane-key",
    title: "Follow a population",
    words: `Each trajectory shows where one start goes. ${
      WITHOUT_CLICKS[document.body.dataset.plot ?? ""] ?? "Click or tap to add a start, and drag its □ to move it."
    } The time series shows the same runs, and its double arrow swaps the two plots.`,
  },
  {
    parts: "#verdict, #quantities",
    title: "Read what happens",
    words: "The verdict names the outcome and gives the reason. It changes as you drag.",
  },
  {
    parts: "#views",
    title: "Go deeper",
    words: "Steps works the calculation by hand. Sweep shows how the outcome depends on a parameter. Fit finds the parameters from your counts.",
  },
  {
    parts: "#teach, #share",
    title: "Teach it, and share it",
    words: "Teach has lessons and predictions for a class. Share has a link to this very picture, images, tables, and code for R and Python.",
  },
];

const CARD = `
  <div class="spot"></div>
  <div class="card">
    <button type="button" class="close" data-close aria-label="End the tour">×</button>
    <div aria-live="polite" aria-atomic="true"><h2 id="tour-title"></h2><p id="tour-words"></p></div>
    <div class="pager">
      <span></span>
      <button type="button" data-way="-1">Back</button>
      <button type="button" data-way="1" class="main" autofocus></button>
    </div>
  </div>`;
/** @type {Record<string, number>} */
const WAYS = { ArrowRight: 1, ArrowDown: 1, PageDown: 1, ArrowLeft: -1, ArrowUp: -1, PageUp: -1 };

const styled = new Promise((resolve, reject) => {
  const href = new URL("../styles/tour.css", import.meta.url);
  document.head.append(Object.assign(document.createElement("link"), { rel: "stylesheet", href, onload: resolve, onerror: reject }));
});

/** @type {(stop: Stop) => HTMLElement[]} A view or an activity may hide some. */
const partsOf = ({ parts }) => all(parts).filter((part) => part.offsetHeight && getComputedStyle(part).visibility === "visible");

/** @type {(stop: Stop) => Stop} For parts that the open view does not have. */
const inExplore = ({ title, words }) => ({ parts: "#views [data-page=explore]", title: `In Explore: ${title.toLowerCase()}`, words });

export async function beginTour() {
  await styled;
  if (byId("tour")) return;
  byId("help").close();
  const route = stops().map((stop) => (partsOf(stop).length ? stop : inExplore(stop)));
  const scrolled = all(SCROLLERS).map((element) => ({ element, top: element.scrollTop }));
  const tour = Object.assign(document.createElement("dialog"), { id: "tour", innerHTML: CARD });
  tour.setAttribute("aria-labelledby", "tour-title");
  tour.setAttribute("aria-describedby", "tour-words");
  const [back, next] = all("[data-way]", tour);
  let place = 0;
  const point = () => pointAt(tour, partsOf(route[place]));

  /** @param {number} way */
  function turn(way) {
    if (place + way === route.length) return tour.close();
    place = Math.max(place + way, 0);
    byId("tour-title").textContent = route[place].title;
    byId("tour-words").textContent = route[place].words;
    all(".pager span", tour)[0].textContent = `${place + 1} of ${route.length}`;
    next.textContent = place + 1 === route.length ? "Done" : "Next";
    if ((back.hidden = place === 0)) next.focus();
    const [first] = partsOf(route[place]);
    first?.scrollIntoView({ block: first.closest("#controls") ? "start" : "nearest" });
    point();
  }

  for (const button of [back, next]) button.addEventListener("click", () => turn(Number(button.dataset.way)));
  tour.addEventListener("keydown", (event) => {
    if (!WAYS[event.key] || event.altKey) return;
    event.preventDefault();
    turn(WAYS[event.key]);
  });
  const ended = new AbortController();
  addEventListener("look", () => turn(0), { signal: ended.signal }); // as after a resize
  addEventListener("scroll", point, { capture: true, signal: ended.signal });
  tour.addEventListener("close", () => {
    ended.abort();
    tour.remove();
    for (const { element, top } of scrolled) element.scrollTop = top;
  });
  document.body.append(tour);
  tour.showModal();
  turn(0);
}

/** @type {(tour: HTMLElement, parts: HTMLElement[]) => void} Lights the parts up, and puts the card beside them. */
function pointAt(tour, parts) {
  const { clientWidth, clientHeight } = document.documentElement;
  const room = { left: EDGE, top: EDGE, right: clientWidth - EDGE, bottom: clientHeight - EDGE };
  const panel = parts[0]?.closest("#controls, .results")?.getBoundingClientRect() ?? room;
  const spot = within(within(around(parts), panel), room);
  const [left, top] = beside(spot, tour.offsetWidth, tour.offsetHeight, room);
  Object.assign(tour.style, { left: `${left}px`, top: `${top}px` });
  const size = { width: `${spot.right - spot.left}px`, height: `${spot.bottom - spot.top}px` };
  Object.assign(all(".spot", tour)[0].style, { left: `${spot.left}px`, top: `${spot.top}px`, ...size });
}

/** @type {(parts: HTMLElement[]) => Box} With a small margin. */
function around(parts) {
  const boxes = parts.map((part) => part.getBoundingClientRect());
  /** @type {(side: keyof Box) => number[]} */
  const sides = (side) => boxes.map((box) => box[side]);
  const [left, top] = [sides("left"), sides("top")].map((ends) => Math.min(...ends) - EDGE);
  const [right, bottom] = [sides("right"), sides("bottom")].map((ends) => Math.max(...ends) + EDGE);
  return { left, top, right, bottom };
}

/** @type {(box: Box, limit: Box) => Box} */
const within = (box, limit) => ({
  left: Math.max(box.left, limit.left),
  top: Math.max(box.top, limit.top),
  right: Math.min(box.right, limit.right),
  bottom: Math.min(box.bottom, limit.bottom),
});

/**
 * Returns a card's top left corner: below, right of, left of or above the spot, wherever it first covers least.
 * @type {(spot: Box, width: number, height: number, room: Box) => number[]}
 */
function beside(spot, width, height, room) {
  const [across, down] = [(spot.left + spot.right - width) / 2, (spot.top + spot.bottom - height) / 2];
  const corners = [
    [across, spot.bottom + GAP],
    [spot.right + GAP, down],
    [spot.left - GAP - width, down],
    [across, spot.top - GAP - height],
  ].map(([left, top]) => [
    Math.max(Math.min(left, room.right - width), room.left),
    Math.max(Math.min(top, room.bottom - height), room.top),
  ]);
  /** @type {(corner: number[]) => number} */
  const covered = ([left, top]) => {
    const shared = within({ left, top, right: left + width, bottom: top + height }, spot);
    return Math.max(shared.right - shared.left, 0) * Math.max(shared.bottom - shared.top, 0);
  };
  return corners.reduce((best, corner) => (covered(corner) < covered(best) ? corner : best));
}

// The Fit view: a file is read with the user's choices, and then fitted with the current model.

import { Chart } from "./chart.js";
import { byId, patchHtml, setText } from "./dom.js";
import { provide } from "./exports.js";
import { FitRun, showWork } from "./fit-run.js";
import { look, onLook } from "./look.js";
import { notify } from "./messages.js";
import { change, dimension, panel } from "./model.js";
import { page } from "./navigation.js";
import { post, Refusal } from "./server.js";
import { connectSources } from "./sources.js";
import * as store from "./store.js";

const OPEN = { table: "", time: "", columns: [], alone: [], group: "", decimal: "", dates: "" };

let chart = null;
let source = null;
let choices = OPEN;
let reading = null;
let run = null;
let model = null;

const modelLink = () => store.link({ model: store.get("model"), equations: store.get("equations") });
const menus = (key) => [...byId("reading").querySelectorAll(`[data-choice=${key}]`)];

export function connectFit() {
  chart = new Chart(byId("fit-chart"), redraw);
  onLook(redraw);
  showWork("", null);
  connectSources((taken) => {
    [source, choices] = [taken, OPEN];
    setText(byId("file-name"), source.name);
    byId("fitting").classList.add("loaded");
    notify("");
    read();
  });
  store.subscribe(() => {
    if (page() !== "fit" || modelLink() === model) return;
    model = modelLink();
    if (choices.columns.length !== dimension()) choices = { ...choices, columns: [], alone: [] };
    listParameters();
    if (source) read();
  });
  byId("fitting").addEventListener("click", clicked);
  byId("reading").addEventListener("change", ({ target }) => chosen(target));
  byId("fit-settings").addEventListener("change", fit);
  byId("fit-settings").addEventListener("submit", (event) => event.preventDefault());
  for (const kind of ["image", "table", "record"]) {
    provide(`data/export/${kind}`, () => {
      if (!run || run.stage === "search") throw new Refusal("There is no fit yet.");
      return post(`data/export/${kind}`, { ...run.fields, notes: reading.notes });
    });
  }
}

async function clicked({ target }) {
  const { answer, model: id } = target.dataset;
  if (answer) choose({ [answer]: answer === "columns" ? target.value.split(",") : target.value });
  else if (id) notify((await change("model", { model: id }))?.message ?? "");
  else if (target.id === "cancel" && run) run.going ? run.stop("Stopped.") : run.start();
  else if (target.id === "cancel") reading?.pending ? stopReading() : read();
}

function chosen(menu) {
  const key = menu.dataset.choice;
  if (key !== "columns" && key !== "alone") return choose({ [key]: menu.value });
  // A column that had another role trades places with the one that it replaces.
  const all = [...menus("columns"), ...menus("alone")];
  const before = menu.querySelector("[selected]")?.value ?? "";
  for (const other of all) if (other !== menu && other.value && other.value === menu.value) other.value = before;
  const [columns, alone] = ["columns", "alone"].map((name) => menus(name).map(({ value }) => value));
  if (columns.every(Boolean)) choose({ columns, alone });
}

function choose(changes) {
  choices = { ...(changes.table ? OPEN : choices), ...changes };
  read();
}

function listParameters() {
  const rows = panel().parameters.map((name, i) => {
    const box = Object.assign(document.createElement("input"), { type: "text", name, placeholder: "fitted" });
    const label = document.createElement("label");
    label.append(panel().symbols[i], box);
    return label;
  });
  byId("held").replaceChildren(...rows);
}

function clear(html = "") {
  run?.stop("");
  run = null;
  byId("fitting").classList.remove("fitted");
  patchHtml(byId("fit-results"), html);
}

function stopReading() {
  reading = null;
  showWork("Stopped.", null);
}

async function read() {
  clear();
  const own = (reading = { pending: true });
  showWork("Reading…", 0);
  try {
    const fields = { link: modelLink(), file: source.file, ...choices };
    const answer = await post("data/read", fields, () => reading === own);
    if (reading !== own) return;
    reading = answer;
    const focused = [...byId("reading").querySelectorAll("select")].indexOf(document.activeElement);
    byId("reading").innerHTML = answer.html;
    byId("reading").querySelectorAll("select")[focused]?.focus();
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    notify(error.message);
  }
  showWork("", null);
  fit();
}

function fit() {
  if (!reading?.data) return;
  clear();
  const boxes = [...byId("held").querySelectorAll("input")].filter(({ value }) => value.trim());
  const held = boxes.map(({ name, value }) => `${name}=${value}`);
  const task = { link: modelLink(), data: reading.data, errors: byId("errors").value, held, truth: source.truth };
  run = new FitRun(task, show, refused);
  run.start();
}

function refused(message) {
  const words = Object.assign(document.createElement("p"), { className: "callout alarm", role: "alert" });
  words.textContent = message;
  clear(words.outerHTML);
}

let showing = null;

async function show() {
  const [own, asked] = [(showing = Symbol()), run];
  const wanted = () => showing === own && run === asked;
  const answer = await post(`data/show/${chart.size}/${look()}`, run.fields, wanted);
  if (!wanted()) return;
  patchHtml(byId("fit-results"), answer.html);
  await chart.show(answer.figure);
  if (!wanted()) return;
  byId("fitting").classList.add("fitted");
  showOrder(answer.swapped);
  const found = [...byId("fit-results").querySelectorAll(".finding, .callout")];
  setText(byId("announcement"), found.map((part) => part.textContent.trim()).join(" "));
}

/** The menus show the order that the fit has taken. */
function showOrder(swapped) {
  if (swapped === Boolean(reading.swapped)) return;
  reading.swapped = swapped;
  for (const pair of [menus("columns"), menus("alone")]) {
    const values = pair.map(({ value }) => value).reverse();
    pair.forEach((menu, i) => {
      for (const option of menu.options) option.defaultSelected = option.selected = option.value === values[i];
    });
  }
}

function redraw() {
  if (page() === "fit" && run && run.stage !== "search") show().catch((error) => notify(error.message));
}

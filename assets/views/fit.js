// The Fit view: takes a file, a drop or a paste, and keeps the search going until it is cancelled.

import { byId, setText } from "../dom.js";
import { Plot } from "../live/plot.js";
import { all, hear, on, put } from "../page/dash.js";
import { showChoice } from "../page/forms.js";
import { doLesson, isLesson } from "../page/lessons.js";
import * as link from "../page/link.js";
import { look } from "../page/look.js";
import { announce, notify } from "../page/messages.js";
import { watch } from "../page/server.js";
import { connectCounts, showCounts } from "./fit-counts.js";
import { connectMemory, remember } from "./fit-memory.js";

/** @type {{ doing: string, share: number, progress: unknown }} As `page.fit.running.Run` has it. */
let run = { doing: "", share: 0, progress: null };
let [reading, stopped, finished, steps] = [false, false, true, 0];

export function connectFit() {
  const resized = () => link.page() === "fit" && put("fit-canvas", { size: chart.measure(), look: look() });
  /** @type {Plot} */
  const chart = new Plot(byId("fit-chart"), resized);
  addEventListener("look", resized);
  hear("fit-source", (source) => {
    remember(source);
    byId("fitting").classList.add("loaded");
    notify("");
  });
  const began = () => {
    [reading, stopped] = [true, false];
    showWork();
  };
  /** @param {Refusal | null} refusal */
  const dropped = (refusal) => {
    if (refusal) notify(refusal.error);
    reading = false;
    showWork();
  };
  watch("fit-data", { began, dropped });
  hear("fit-run", (next) => {
    if (!next.progress) [stopped, finished] = [stopped && reading, false];
    [run, reading] = [next, false];
    goOn();
  });
  hear("fit-shown", ({ final, points }) => {
    finished = final;
    showCounts(points);
    all("#roles select").forEach(showChoice);
    announce(
      all("#fit-results :is(.finding, .callout p, p.callout), #each-table > p")
        .map((part) => part.textContent.trim())
        .join(" "),
    );
    showWork();
  });
  on("click", "#cancel", () => {
    stopped = !stopped;
    goOn();
  });
  connectSources();
  connectCounts(chart);
  connectMemory();
  showWork();
}

function goOn() {
  if (run.doing && !stopped && !reading) put("fit-step", ++steps);
  showWork();
}

function showWork() {
  const unfinished = reading || Boolean(run.doing);
  setText(byId("doing"), !unfinished ? "" : stopped ? "Stopped." : reading ? "Reading…" : run.doing);
  setText(byId("cancel"), stopped ? "Go on" : "Cancel");
  Object.assign(byId("progress"), { hidden: !unfinished || stopped, value: reading ? 0 : run.share });
  byId("cancel").hidden = !unfinished;
  document.body.dataset.fit = stopped || (finished && !unfinished) ? "rest" : "waiting";
}

/** dcc.Upload would drop a file that is too large in silence, and takes no paste. */
function connectSources() {
  const chooser = Object.assign(document.createElement("input"), { type: "file", id: "file", hidden: true });
  document.body.append(chooser);
  on("click", "#choose", () => chooser.click());
  on("change", "#file", () => {
    for (const file of chooser.files ?? []) take(file);
    chooser.value = ""; // so that the same file, once mended, can be chosen again
  });
  /** @param {string} text */
  const pasted = (text) => take(new File([text], "Pasted data"));
  on("submit", "#paste", () => {
    byId("pasting").close();
    pasted(byId("pasted").value);
  });
  on("paste", "*", (target, { clipboardData }) => {
    if (link.page() !== "fit" || !clipboardData || target.matches("input, textarea")) return;
    const text = clipboardData.getData("text/plain");
    if (text.includes("\n"))
      pasted(text); // a spreadsheet also offers a picture of its cells
    else if (clipboardData.files[0]) take(clipboardData.files[0]);
  });
  // A file may be dropped on any view.
  on("dragover", "*", (_, event) => event.dataTransfer?.types.includes("Files") && event.preventDefault());
  on("drop", "*", async (_, event) => {
    const file = event.dataTransfer?.files[0];
    if (!file || /\.ode(\.txt)?$/i.test(file.name)) return; // a model, which the editor takes
    event.preventDefault();
    if (await isLesson(file)) return doLesson("open", file);
    await link.enter({ action: "put", given: "page-view=fit" });
    take(file);
  });
}

/** @param {File} file */
function take(file) {
  const { largest, excess } = byId("source").dataset;
  if (file.size > Number(largest)) return notify(excess);
  const reader = new FileReader();
  reader.onload = () =>
    put("fit-offered", { name: file.name, file: String(reader.result).split(",").slice(1).at(-1) ?? "" });
  reader.onerror = () => notify("That cannot be read as a file. Is it a folder?");
  reader.readAsDataURL(file);
}

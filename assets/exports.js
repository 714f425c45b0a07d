// Saving files, and the handouts. The server makes them, and plotly turns figures into images.

import { onOpen, openDialog, within } from "./dialogs.js";
import { byId, when } from "./dom.js";
import { page } from "./navigation.js";
import { post } from "./server.js";
import { whereabouts } from "./sharing.js";

const SHARPNESS = 3; // of a PNG: about 300 dots an inch across a page
const sources = new Map();

/** Has the buttons of a route get their answer from elsewhere than one request. */
export const provide = (route, source) => sources.set(route, source);

async function image(figure, format) {
  const plotly = await when(() => window.Plotly);
  const { width, height } = figure.layout;
  return plotly.toImage(figure, { format, width, height, scale: format === "png" ? SHARPNESS : 1 });
}

async function save({ export: route, file }) {
  const [name, format] = file.split(".");
  const answer = await (sources.get(route)?.() ?? post(route, whereabouts()));
  const pictured = format === "png" || format === "svg";
  const href = pictured ? await image(answer[name], format) : URL.createObjectURL(new Blob([answer.text]));
  Object.assign(document.createElement("a"), { href, download: file }).click();
  if (!pictured) setTimeout(() => URL.revokeObjectURL(href), 60_000);
  return `Saved as ${file}.`;
}

export function connectExports() {
  for (const button of document.querySelectorAll("[data-export]")) {
    button.addEventListener("click", () => within("exports", () => save(button.dataset)));
  }
  onOpen("exports", () => {
    for (const row of document.querySelectorAll(".export[data-only]")) row.hidden = row.dataset.only !== page();
  });

  for (const button of document.querySelectorAll("[data-handout]")) {
    button.addEventListener("click", () => openDialog("handout", button.dataset.handout));
  }
  onOpen("handout", async (kind) => {
    const [sheet, print] = [byId("sheet"), byId("print")];
    sheet.hidden = print.hidden = true;
    const { html, figures } = await post(`export/${kind}`, whereabouts());
    sheet.innerHTML = html;
    for (const img of sheet.querySelectorAll("img")) img.src = await image(figures[img.dataset.figure], "svg");
    sheet.hidden = print.hidden = false;
  });
  byId("print").addEventListener("click", () => window.print());
}

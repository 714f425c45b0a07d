// What only a browser can do for Share: save a file, copy, print, and turn a figure into an image.

import { byId, when } from "../dom.js";
import { all, hear, on } from "../page/dash.js";
import * as link from "../page/link.js";
import { report } from "../page/messages.js";

const SHARPNESS = 3; // of a PNG: about 300 dots an inch across a page

export function connectShare() {
  /** @type {{ button: HTMLElement, dialog: HTMLElement, of: string } | null} */
  let opened = null;
  on("click", "[data-dialog]", (button) => {
    const dialog = byId(button.dataset.dialog);
    // What these dialogs last showed may be of another link.
    const made = dialog.classList.toggle("unready", ["sharing", "handout"].includes(dialog.id));
    opened = made ? { button, dialog, of: link.link() } : null;
    if (link.stored !== link.link() && !link.pending().length) link.store();
  });
  // An entry may still have been on its way.
  link.subscribe(() => opened?.dialog.hasAttribute("open") && opened.of !== link.link() && opened.button.click());
  hear("shared-address", () => byId("sharing").classList.remove("unready"));
  hear("sheet-figures", async (figures) => {
    for (const img of all("#sheet img")) img.setAttribute("src", await image(figures[img.dataset.figure ?? ""], "svg"));
    byId("handout").classList.remove("unready");
  });
  hear("saving", async ({ file, content }) => {
    const text = typeof content === "string";
    const href = text ? URL.createObjectURL(new Blob([content])) : await image(content, file.split(".")[1]);
    Object.assign(document.createElement("a"), { href, download: file }).click();
    if (text) setTimeout(() => URL.revokeObjectURL(href), 60_000);
    report(`Saved as ${file}.`);
  });
  on("click", "[data-file]", () => report(""));
  on("click", "[data-copy]", async (button) => report(await copy(byId(button.dataset.copy))));
  on("click", "#print", () => print());
}

/** @type {(figure: Figure, format: string) => Promise<string>} */
export async function image(figure, format) {
  const [plotly, { width, height }] = [await when(() => window.Plotly), figure.layout];
  return plotly.toImage(figure, { format, width, height, scale: format === "png" ? SHARPNESS : 1 });
}

/** @param {HTMLTextAreaElement} box The clipboard is only offered over HTTPS, and not in every frame. */
async function copy(box) {
  box.select();
  try {
    await navigator.clipboard.writeText(box.value);
    return "Copied.";
  } catch {
    return document.execCommand("copy") ? "Copied." : "It is selected. Press Ctrl+C to copy it.";
  }
}

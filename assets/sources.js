// The ways in which data reach the Fit view: a file, a drop, a paste, an example or a simulation.

import { byId } from "./dom.js";
import { notify } from "./messages.js";
import { page } from "./navigation.js";
import { post, Refusal } from "./server.js";
import * as store from "./store.js";

const SEEDS = 999_999;

function base64(blob) {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(reader.result.split(",").slice(1).at(-1) ?? "");
    reader.onerror = () => reject(new Refusal("That cannot be read as a file. Is it a folder?"));
    reader.readAsDataURL(blob);
  });
}

/** Calls `take` with a `name`, a `file` in base 64, and for simulated data the link of the `truth`. */
export function connectSources(take) {
  let latest = null;

  async function from(name, getting, truth = "") {
    const own = (latest = Symbol());
    try {
      const { file } = await getting();
      if (own === latest) take({ name, file, truth });
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      notify(error.message);
    }
  }

  const fromBlob = (name, blob) =>
    from(name, async () => {
      const { largest, tooLarge } = byId("source").dataset;
      if (blob.size > Number(largest)) throw new Refusal(tooLarge);
      return { file: await base64(blob) };
    });
  const fromText = (text) => fromBlob("Pasted data", new Blob([text]));

  byId("choose").addEventListener("click", () => byId("file").click());
  byId("file").addEventListener("change", ({ target }) => {
    const [file] = target.files;
    if (file) fromBlob(file.name, file);
    target.value = ""; // so that the same file, once mended, can be chosen again
  });
  byId("simulate").addEventListener("click", () => {
    const [link, seed] = [store.link(), String(Math.floor(Math.random() * SEEDS))];
    from("Simulated data, with 10% noise", () => post("data/simulate", { link, seed }), link);
  });
  byId("examples")?.addEventListener("change", ({ target }) => {
    const name = target.value;
    target.value = "";
    if (name) from(name, () => post("data/example", { name }));
  });
  byId("paste").addEventListener("submit", (event) => {
    event.preventDefault();
    byId("pasting").close();
    fromText(byId("pasted").value);
  });
  addEventListener("paste", ({ target, clipboardData }) => {
    if (page() !== "fit" || target.matches?.("input, textarea")) return;
    const [text, [file]] = [clipboardData.getData("text/plain"), clipboardData.files];
    if (text.includes("\n")) fromText(text); // a spreadsheet also offers a picture of its cells
    else if (file) fromBlob(file.name, file);
  });

  // A file may be dropped on any view.
  addEventListener("dragover", (event) => event.dataTransfer.types.includes("Files") && event.preventDefault());
  addEventListener("drop", (event) => {
    const [file] = event.dataTransfer.files;
    if (!file) return;
    event.preventDefault();
    store.edit({ "page-view": "fit" });
    fromBlob(file.name, file);
  });
}

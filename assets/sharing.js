// The link, its QR code and its snippet, and the names that travel in it.

import { onOpen, within } from "./dialogs.js";
import { byId, setText } from "./dom.js";
import { change, panel } from "./model.js";
import { post } from "./server.js";
import * as store from "./store.js";

const LOCAL = "This address works on this computer only. To share it with a class, use a public server.";
const DENSE = "This link is too long for a QR code. Remove some trajectories to get one.";

/** What the routes need to write a whole address. */
export const whereabouts = () => ({ link: store.link(), page: location.origin + location.pathname });

export function connectSharing() {
  onOpen("sharing", async () => {
    byId("address").value = `${whereabouts().page}#${store.link()}`;
    [byId("qr").hidden, byId("embed").value] = [true, ""];
    const { address, qr, embed } = await post("share", whereabouts());
    [byId("address").value, byId("embed").value, byId("qr").hidden] = [address, embed, !qr];
    if (qr) byId("qr").src = qr;
    const local = ["localhost", "127.0.0.1", "[::1]"].includes(location.hostname);
    setText(byId("reach"), [!qr && DENSE, local && LOCAL].filter(Boolean).join(" "));
  });
  for (const button of document.querySelectorAll("[data-copy]")) {
    button.addEventListener("click", () => within("sharing", () => copy(byId(button.dataset.copy))));
  }

  const rows = [...byId("names").querySelectorAll("label")];
  onOpen("naming", () => {
    rows.forEach((row, i) => {
      row.hidden = i >= panel().labels.length;
      setText(row.firstChild, panel().labels[i] ?? "");
      row.control.placeholder = panel().meanings[i] ?? "";
      row.control.value = decodeURIComponent(store.get(`name-${i + 1}`));
    });
    rows[0].control.focus();
  });
  byId("names").addEventListener("submit", (event) => {
    event.preventDefault();
    within("naming", async () => {
      const texts = rows.filter((row) => !row.hidden).map((row) => row.control.value);
      const refusal = await change("names", { texts });
      if (refusal) throw refusal;
      byId("naming").close();
    });
  });
}

/** The clipboard is only offered over HTTPS, and not in every frame. */
async function copy(box) {
  box.select();
  try {
    await navigator.clipboard.writeText(box.value);
    return "Copied.";
  } catch {
    return document.execCommand("copy") ? "Copied." : "It is selected. Press Ctrl+C to copy it.";
  }
}

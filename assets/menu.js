// The model menu, and the editor for a user's own equations.

import { byId, setText } from "./dom.js";
import { notify } from "./messages.js";
import { change, panel } from "./model.js";

export function buildMenu() {
  const menu = byId("menu");
  const focused = [...menu.children].indexOf(document.activeElement);
  menu.innerHTML = panel().menu;
  menu.children[focused]?.focus();
  for (const select of menu.children) {
    const current = select.value;
    select.addEventListener("change", async () => {
      const refusal = await change("model", { model: select.value });
      if (!refusal) return;
      select.value = current;
      notify(refusal.message);
    });
  }
}

export function buildEditor() {
  byId("edit-equations")?.addEventListener("click", () => apply(panel().equations));
  const [form, box] = [byId("editor"), byId("equations")];
  if (!form) return;
  box.value = panel().equations;
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    apply(box.value);
  });
  box.addEventListener("keydown", (event) => {
    if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) form.requestSubmit();
  });
}

/** Reads some equations. If they are refused, the text stays, with the place selected. */
export async function apply(text) {
  const refusal = await change("equations", { text });
  const box = byId("equations");
  if (!box) return refusal && notify(refusal.message);
  setText(byId("equations-error"), refusal?.message ?? "");
  if (refusal) box.setAttribute("aria-invalid", "true");
  else box.removeAttribute("aria-invalid");
  if (refusal && box.value !== text) box.value = text;
  if (refusal || matchMedia("(pointer: fine)").matches) box.focus();
  if (refusal?.place) box.setSelectionRange(...refusal.place);
}

// Opening dialogs, and doing their work with the outcome shown inside them.

import { byId, setText } from "./dom.js";
import { Refusal } from "./server.js";

const preparations = new Map();

/** `prepare` runs each time that the dialog opens. */
export const onOpen = (name, prepare) => preparations.set(name, prepare);

export function openDialog(name, ...details) {
  byId(name).showModal();
  return within(name, () => preparations.get(name)?.(...details));
}

/** Runs some work, and shows the words that it returns or the refusal that it meets. */
export async function within(name, work) {
  const status = byId(name).querySelector(".status");
  status.classList.remove("refused");
  setText(status, "");
  try {
    setText(status, (await work()) ?? "");
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    status.classList.add("refused");
    setText(status, error.message);
  }
}

addEventListener("click", ({ target, clientX, clientY }) => {
  const { dialog, close } = target.closest("button")?.dataset ?? {};
  if (dialog) openDialog(dialog);
  else if (close !== undefined) target.closest("dialog").close();
  else if (target.matches("dialog")) {
    const { left, right, top, bottom } = target.getBoundingClientRect();
    if (clientX < left || clientX > right || clientY < top || clientY > bottom) target.close();
  }
});

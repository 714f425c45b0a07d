// The menus that drop down, and the dialogs that they open.

import { byId } from "../dom.js";
import { all, on } from "./dash.js";
import { report } from "./messages.js";

/** @type {(except?: Element | null) => boolean} Returns whether a menu was open. */
export function closeMenus(except = null) {
  const open = all(".menu[open]").filter((menu) => menu !== except);
  for (const menu of open) {
    if (menu.contains(document.activeElement)) all("summary", menu)[0].focus();
    menu.removeAttribute("open");
  }
  return open.length > 0;
}

/** @param {string} name */
export function openDialog(name) {
  byId(name).showModal();
  report("");
  all("input", byId(name))[0]?.focus();
}

export function connectMenus() {
  on("pointerdown", "*", (target) => closeMenus(target.closest(".menu")));
  on("focusin", "*", (target) => closeMenus(target.closest(".menu")));
  // Before the item acts, so that a dialog gives the focus back to the menu's button.
  on("click", ".menu button:not(.toggle, [type=submit])", () => closeMenus());
  on("click", "[data-dialog]", (button) => openDialog(button.dataset.dialog));
  on("click", "dialog", (dialog, { target, clientX: x, clientY: y }) => {
    const { left, right, top, bottom } = dialog.getBoundingClientRect();
    const outside = target === dialog && (x < left || x > right || y < top || y > bottom);
    if (outside || target === dialog.querySelector("[data-close]")) dialog.close();
  });
}

// The views, and the menus that drop down.

import { byId } from "./dom.js";
import * as store from "./store.js";

const FIRST = "explore";

export const page = () => store.get("page-view") || FIRST;

/** Returns whether a menu was open. */
export function closeMenus(except = null) {
  const open = [...document.querySelectorAll(".menu[open]")].filter((menu) => menu !== except);
  for (const menu of open) {
    if (menu.contains(document.activeElement)) menu.firstElementChild.focus();
    menu.open = false;
  }
  return open.length > 0;
}

export function connectNavigation() {
  const buttons = [...byId("views").children];
  for (const button of buttons) {
    const name = button.dataset.page;
    button.addEventListener("click", () => store.edit({ "page-view": name === FIRST ? "" : name }));
  }
  store.subscribe(() => {
    if (document.body.dataset.page === page()) return;
    document.body.dataset.page = page();
    for (const button of buttons) button.ariaCurrent = button.dataset.page === page() ? "page" : null;
  });
  for (const name of ["pointerdown", "focusin"]) {
    addEventListener(name, ({ target }) => closeMenus(target.closest?.(".menu")));
  }
  // Before the item acts, so that a dialog gives the focus back to the menu's button.
  addEventListener("click", ({ target }) => target.closest(".menu button:not(.toggle)") && closeMenus(), true);
}

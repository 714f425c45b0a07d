// Gives a page of the manual the explorer's theme, and on a wide screen opens its list of sections.

import { preference } from "../preferences.js";

const dark = (preference("theme") ?? (matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "")) === "dark";
document.documentElement.dataset.theme = dark ? "dark" : "light";

const wide = matchMedia("(min-width: 60rem)");
const unfold = () => document.querySelector("#sections")?.toggleAttribute("open", wide.matches);
wide.addEventListener("change", unfold);
unfold();

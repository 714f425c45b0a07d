// What the Help dialog needs once it is open: the citation, and the tour.

import { byId } from "../dom.js";

export { beginTour } from "./tour.js";

/** Fills in how to cite this version, at the address that the user is at. */
export function showCitation() {
  const [title, { version }] = [document.title, byId("version").dataset];
  const address = location.origin + location.pathname;
  const today = new Date().toLocaleDateString("en-GB", { dateStyle: "long" });
  byId("citation").value = `${title}, version ${version} [software]. ${address} (accessed ${today}).`;
  // With no author, BibTeX sorts and labels an entry by its key.
  const name = title.replace("–", "--");
  byId("bibtex").value = `@misc{lvapp,
  key = {${name}},
  title = {{${name}}},
  howpublished = {\\url{${address}}},
  note = {Software, version ${version}. Accessed ${today}}
}`;
}

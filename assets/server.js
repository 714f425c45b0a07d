// Requests that outlast a server which is away, restarting or being replaced.

import { showAway } from "./messages.js";

const API = new URL("../api/", import.meta.url);
const PAUSES = [100, 300, 700, 1500];
const PATIENCE = 8000;
const LONG_PATIENCE = 40_000; // for work that stands aside while the server is busy with pictures
const SLOWEST = 30; // bytes a millisecond, for an upload
const TOO_LARGE = "That is too large for this server to take.";
const BUSY = 429; // with long work for others, which soon ends
const LONGEST_QUERY = 3500; // what every proxy lets through
const PRIVATE = /(^|&)(data-rows|name-\d)=/; // a query reaches access logs and shared caches

/** The server understood, and said no. The message is for the user. */
export class Refusal extends Error {}

export const post = (route, fields, wanted) => ask(route, { method: "POST", body: JSON.stringify(fields) }, wanted);

/** A GET where the link fits in one, so that it can be cached, unless it holds a user's own data. */
export function query(route, link, wanted) {
  return link.length <= LONGEST_QUERY && !PRIVATE.test(link)
    ? ask(`${route}?${link}`, {}, wanted)
    : ask(route, { method: "POST", body: link }, wanted);
}

/** Tries until there is an answer. Resolves with null if it is no longer `wanted` by then. */
async function ask(route, options, wanted = () => true) {
  for (let failures = 0; wanted(); failures++) {
    const { status, body } = await attempt(route, options);
    if ([200, 400, 413].includes(status)) {
      showAway(false);
      if (status === 200) return body;
      throw Object.assign(new Refusal(body.error), { place: body.place });
    }
    if (status === 500 && failures >= PAUSES.length) {
      showAway(false);
      throw new Refusal("The server failed on this request. Try other values.");
    }
    if (status !== 404) showAway(status !== BUSY);
    else if (failures >= PAUSES.length) await reloadIfReplaced();
    const pause = PAUSES[Math.min(failures, PAUSES.length - 1)];
    await new Promise((resolve) => setTimeout(resolve, pause * (0.75 + Math.random() / 2)));
  }
  return null;
}

async function attempt(route, options) {
  const patience = /^(data|sweep|export)\//.test(route) ? LONG_PATIENCE : PATIENCE;
  try {
    const signal = AbortSignal.timeout(Math.round(patience + (options.body?.length ?? 0) / SLOWEST));
    const response = await fetch(new URL(route, API), { ...options, signal });
    if (response.status === 413) return { status: 413, body: { error: TOO_LARGE } }; // perhaps from a proxy
    return { status: response.status, body: await response.json() };
  } catch {
    return { status: 0 };
  }
}

/** A new release has new addresses. The state is in the link, so a reload loses nothing. */
async function reloadIfReplaced() {
  const release = API.pathname.split("/").at(-3);
  const page = await fetch(location.pathname, { cache: "no-store" }).catch(() => null);
  if (page?.ok && !(await page.text()).includes(release)) location.reload();
}

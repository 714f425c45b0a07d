// Dash retries nothing. Here its callbacks outlast a server that is away, restarting or replaced.

import { sleep } from "./dash.js";
import { complain, showAway } from "./messages.js";

/**
 * @typedef {{ inputs: { value?: any }[] }} Call
 * @typedef {object} Watcher
 * @property {() => void} [began]
 * @property {(refusal: Refusal | null) => void} [dropped] Called if there is nothing to show.
 * @property {(call: Call) => boolean} [wanted]
 * @property {(body: string) => Promise<unknown>} [ready] Awaited before Dash gets the answer.
 * @property {number} [patience]
 */

export const ROOT = new URL("../../", import.meta.url);
export const SHORT_PATIENCE = 8000;
const LONG_PATIENCE = 40_000; // for work that stands aside while the server is busy with pictures
const PAUSES = [100, 300, 700, 1500, 3000, 6000, 12_000];
const QUICK_TRIES = 4; // for a replica that is restarting, or of another release
const LATE_TRIES = 3; // as each may cost the server all its patience
const [TIMED_OUT, SIGNED_OUT] = [504, 401];
const SLOWEST = 30; // bytes a millisecond, for an upload
const BUSY = 429; // with long work for others, which soon ends
const FAILED = "The server failed on this request. Try other values.";
const TOO_SLOW = "The server took too long over this. Your work is kept: change something to try again.";
const TOO_LARGE = "That is too large for this server to take.";

const plainFetch = window.fetch.bind(window);
/** @type {Map<string, Watcher>} */
const watchers = new Map();
/** @type {Map<string, Call>} */
const latest = new Map();

/** @type {(store: string, watcher: Watcher) => unknown} Follows the callback that writes to a store. */
export const watch = (store, watcher) => watchers.set(`.${store}.data.`, watcher);

window.fetch = async (address, options = {}) => {
  if (!String(address).includes("_dash-update-component")) return plainFetch(address, options);
  const call = JSON.parse(String(options.body));
  const watcher = [...watchers].find(([name]) => `.${call.output}.`.includes(name))?.[1] ?? {};
  const wanted = () => latest.get(call.output) === call && (watcher.wanted?.(call) ?? true);
  latest.set(call.output, call);
  watcher.began?.();
  const answer = await persist(
    (late) => attempt(address, options, (watcher.patience ?? LONG_PATIENCE) * (1 + late)),
    wanted,
  );
  if (typeof answer === "string" && wanted()) await watcher.ready?.(answer);
  if (typeof answer === "string" && wanted()) return new Response(answer);
  const refusal = typeof answer === "string" || !wanted() ? null : answer;
  if (refusal && !watcher.dropped) complain(refusal.error);
  if (latest.get(call.output) === call) watcher.dropped?.(refusal);
  return new Response(null, { status: 204 }); // which Dash takes for "no update"
};

/**
 * Tries until there is an answer or a refusal, or until neither is wanted.
 * @param {(late: number) => ReturnType<attempt>} send Told how many tries have run out of time.
 * @param {() => boolean} wanted
 * @returns {Promise<string | Refusal | null>}
 */
export async function persist(send, wanted) {
  for (let [failures, late] = [0, 0]; wanted(); failures++) {
    const { status, body } = await send(late);
    const exhausted = failures >= QUICK_TRIES;
    late += Number(status === TIMED_OUT);
    const answered = [200, 204, 400, 413].includes(status) || (status === 500 && exhausted) || late >= LATE_TRIES;
    if (status !== 404) showAway(answered || status === BUSY ? null : status === SIGNED_OUT ? "signed out" : "silent");
    else if (exhausted) await reloadIfReplaced();
    if (status === 200) return body;
    if (status === 400) return JSON.parse(body);
    if (answered) return status === 204 ? null : { error: { 413: TOO_LARGE, [TIMED_OUT]: TOO_SLOW }[status] ?? FAILED };
    const longest = [BUSY, 404].includes(status) ? QUICK_TRIES - 1 : PAUSES.length - 1;
    await pause(PAUSES[Math.min(failures, longest)] * (0.75 + Math.random() / 2));
  }
  return null;
}

/** @param {number} delay It is cut short by a sign that the user or the network is back. */
async function pause(delay) {
  const over = new AbortController();
  await new Promise((resolve) => {
    sleep(delay).then(resolve);
    for (const name of ["online", "focus", "pointerup"]) addEventListener(name, resolve, { signal: over.signal });
  });
  over.abort();
}

/** @type {(address: RequestInfo | URL, options: RequestInit, patience: number) => Promise<{ status: number, body: string }>} */
export async function attempt(address, options, patience) {
  const signal = AbortSignal.timeout(Math.round(patience + String(options.body).length / SLOWEST));
  try {
    // The app never redirects, so that is a proxy on the way to its login page.
    const response = await plainFetch(address, { ...options, signal, redirect: "manual" });
    const [body, { status, type }] = [await response.text(), response];
    if (type === "opaqueredirect" || status === 403) return { status: SIGNED_OUT, body };
    // A proxy may also answer in the server's place.
    return { status: [200, 400].includes(status) && !body.startsWith("{") ? 0 : status, body };
  } catch {
    return { status: signal.aborted ? TIMED_OUT : 0, body: "" };
  }
}

/** A new release has new addresses. The state is in the address bar, so a reload loses nothing. */
async function reloadIfReplaced() {
  const page = await plainFetch(location.pathname, { cache: "no-store" }).catch(() => null);
  if (!page?.ok || (await page.text()).includes(ROOT.pathname.split("/").slice(-3).join("/"))) return;
  dispatchEvent(new Event("upgrade"));
  location.reload();
}

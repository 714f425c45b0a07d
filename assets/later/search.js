// Ranks texts by how well they answer a query. It forgives case, accents, dashes, plurals and slips.

/** @typedef {{ weight: number, words: string[] }} Field */

const GREEK = Object.fromEntries(
  "αalpha βbeta γgamma δdelta θtheta λlambda μmu ρrho σsigma τtau"
    .split(" ")
    .map((entry) => [entry[0], ` ${entry.slice(1)} `]),
);
/** Words that say nothing of which model is wanted. */
const FILLERS = new Set("a an and equation equations for in model models of system the with".split(" "));
/** Shorter words must be spelt right, or "sir" would find "sis". */
const LEAST_FOR_SLIPS = 5;

/** @type {(text: string) => string[]} R₀, R_0 and "R naught" all become r0, and R* becomes rstar. */
export const wordsOf = (text) =>
  text
    .normalize("NFKD")
    .toLowerCase()
    .replace(/\p{M}|['’]s\b|['’{}]|_(?=[\d{])/gu, "")
    .replace(/[α-ω]/g, (letter) => GREEK[letter] ?? letter)
    .replace(/\br[\s-]*(0|naught|nought|zero)\b/g, "r0")
    .replace(/\b([a-z])(\d?)[\s^-]*([*∗]|star\b)/g, "$1star $2")
    .split(/[^\p{L}\p{N}]+/u)
    .filter(Boolean);

/**
 * Returns the indices of the items that match every word of the query, the best first. Slips of
 * one letter count only if nothing matches without them.
 * @type {(items: Field[][], query: string) => number[]}
 */
export function ranked(items, query) {
  const typed = wordsOf(query);
  const telling = typed.filter((word) => !FILLERS.has(word));
  const words = telling.length ? telling : typed;
  for (const likeness of [beginning, slip]) {
    const scores = items.map((fields) => score(fields, words, likeness));
    const found = [...scores.keys()].filter((i) => scores[i]);
    if (found.length) return found.sort((a, b) => scores[b] - scores[a]);
  }
  return [];
}

/** @type {(fields: Field[], words: string[], likeness: typeof slip) => number} */
function score(fields, words, likeness) {
  const best = words.map((word) =>
    Math.max(
      ...fields.flatMap(({ weight, words: known }) =>
        // Two words may be typed as one, as in "lotkavolterra".
        known.map((one, i) => weight * likeness(word, one, one + (known[i + 1] ?? ""))),
      ),
    ),
  );
  // Of two titles that match alike, the one with less else in it is meant: Logistic, before Logistic map.
  const rest = fields[0].words.filter((one) => !words.some((word) => beginning(word, one, one))).length;
  return best.includes(0) ? 0 : best.reduce((sum, part) => sum + part) + 1 / (1 + rest);
}

/** @type {(word: string) => string} */
const singular = (word) => (word.length > 4 ? word.replace(/s$/, "") : word);

/** @type {(word: string, known: string, joined: string) => number} */
function beginning(word, known, joined) {
  if (singular(word) === singular(known)) return 1;
  const spans = word.length >= LEAST_FOR_SLIPS && joined.startsWith(word);
  return known.startsWith(singular(word)) || spans ? 0.7 : 0;
}

/** @type {typeof beginning} Also allows one letter that is wrong, missing, extra, or swapped with the next. */
function slip(word, known, joined) {
  if (word.length < LEAST_FOR_SLIPS) return beginning(word, known, joined);
  const at = [...word].findIndex((letter, i) => letter !== known[i]);
  const [rest, wanted] = [word.slice(at), known.slice(at)];
  const near =
    wanted.slice(1).startsWith(rest.slice(1)) ||
    wanted.slice(1).startsWith(rest) ||
    wanted.startsWith(rest.slice(1)) ||
    wanted.startsWith(rest[1] + rest[0] + rest.slice(2));
  return beginning(word, known, joined) || (near ? 0.5 : 0);
}

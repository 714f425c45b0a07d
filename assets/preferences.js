// Choices that belong to a person and not to a link. They stay in this browser.

const remembered = new Map();

export function preference(name) {
  try {
    return remembered.get(name) ?? localStorage.getItem(`lvapp-${name}`);
  } catch {
    return null; // storage is refused, as in some embedded frames
  }
}

export function prefer(name, value) {
  remembered.set(name, value);
  try {
    localStorage.setItem(`lvapp-${name}`, value);
  } catch {
    // It then lasts as long as the page.
  }
}

export const prefersStillness = () => matchMedia("(prefers-reduced-motion: reduce)").matches;

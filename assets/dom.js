// Small conveniences for the document.

export const byId = (id) => document.getElementById(id);

export function setText(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

export function setAttribute(element, name, value) {
  if (element.getAttribute(name) !== String(value)) element.setAttribute(name, value);
}

const lastHtml = new WeakMap();

/**
 * Shows markup from the server's templates, which escape all text. What is unchanged is left in
 * place, so that it keeps the focus and is not laid out again.
 */
export function patchHtml(element, html) {
  if (lastHtml.get(element) === html) return;
  lastHtml.set(element, html);
  const template = document.createElement("template");
  template.innerHTML = html;
  patch(element, template.content);
}

function patch(old, fresh) {
  const [before, after] = [[...old.childNodes], [...fresh.childNodes]];
  if (before.length !== after.length) return old.replaceChildren(...after);
  before.forEach((node, i) => {
    if (node.isEqualNode(after[i])) return;
    if (!node.attributes || node.nodeName !== after[i].nodeName || node.id !== after[i].id) {
      return node.replaceWith(after[i]);
    }
    for (const name of node.getAttributeNames()) {
      if (!after[i].hasAttribute(name)) node.removeAttribute(name);
    }
    for (const { name, value } of after[i].attributes) setAttribute(node, name, value);
    patch(node, after[i]);
  });
}

/** Resolves with the first truthy value of `look`, for things that Dash renders later. */
export function when(look) {
  return new Promise((resolve) => {
    const check = () => {
      const found = look();
      if (found) resolve(found);
      else setTimeout(check, 15);
    };
    check();
  });
}

/** A number as a link spells it. */
export const spelt = (value) => String(value).replace("e+", "e");

/** The number nearest to `value` that has no digits finer than `resolution`, as text. */
export function rounded(value, resolution) {
  const unit = 10 ** Math.floor(Math.log10(resolution));
  return spelt(Number((Math.round(value / unit) * unit).toPrecision(14)));
}

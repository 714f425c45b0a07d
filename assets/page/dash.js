// What scripts need of Dash: its stores, and the elements that it has rendered.

/** @type {Record<string, (data: any) => void>} */
const stores = {};
window.dash_clientside = Object.assign(window.dash_clientside ?? {}, { stores });

/** @type {(store: string, listener: (data: any) => void) => void} For a store that `callbacks.tell_scripts` names. */
export function hear(store, listener) {
  stores[store] = (data) => void listener(data);
}

/** @type {(store: string, data: unknown) => void} */
export const put = (store, data) => window.dash_clientside.set_props(store, { data });

/** @type {(id: string) => Figure} */
export const figureOf = (id) => window.dash_component_api.getLayout(id).props.figure;

/** @type {<T extends Element = HTMLElement>(selector: string, within?: ParentNode) => T[]} */
export const all = (selector, within = document) => /** @type {any} */ ([...within.querySelectorAll(selector)]);

/** @type {(delay: number) => Promise<void>} */
export const sleep = (delay) => new Promise((resolve) => setTimeout(resolve, delay));

/**
 * Hears an event for every element that matches, whenever Dash may render it.
 * @template {keyof WindowEventMap} Name
 * @param {Name} name
 * @param {string} selector
 * @param {(element: any, event: WindowEventMap[Name]) => unknown} listener
 */
export function on(name, selector, listener) {
  /** @param {WindowEventMap[Name]} event */
  const heard = (event) => {
    const element = event.target instanceof Element && event.target.closest(selector);
    if (element) listener(element, event);
  };
  addEventListener(name, heard, { capture: true, passive: /^(wheel|touch)/.test(name) });
}

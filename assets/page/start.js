// Has plotly.js come after the first picture, and starts the other scripts. It declares no imports,
// as it must run before Dash renders a graph.

const RETRY = 2000;

/** @type {() => Promise<boolean>} */
const fetched = () =>
  new Promise((resolve) => {
    const script = Object.assign(document.createElement("script"), { src: window._dashPlotlyJSURL });
    script.onload = () => resolve(true);
    script.onerror = () => {
      script.remove();
      setTimeout(resolve, RETRY, false);
    };
    document.body.append(script);
  });

/** Dash's own loader would hold up the first picture for a second, and give up for good at a failure. */
async function plotly() {
  await new Promise((resolve) =>
    new PerformanceObserver((_, observer) => resolve(observer.disconnect())).observe({ type: "mark" }),
  );
  while (!(await fetched()));
  return window.Plotly;
}

// Dash's graphs wait for whatever has this name, which the library then takes over.
if (!document.querySelector("script[src*=plotly]")) window.Plotly = plotly();

import("./main.js");

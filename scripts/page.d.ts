// Types that the page's scripts share. The scripts directly in assets/ have none.

declare module "*/dom.js";
declare module "*/geometry.js";
declare module "*/overlay.js";
declare module "*/painter.js";
declare module "*/player.js";
declare module "*/preferences.js";
declare module "*/sweep-marks.js";
declare module "*/tracks.js";

interface Window {
  dash_clientside: { set_props(id: string, props: object): void };
  dash_component_api: { getLayout(id: string): { props: any } };
  Plotly?: unknown;
  _dashPlotlyJSURL: string;
}

type Pixel = [number, number];

/** The server understood, and said no. `place` is the stretch of a text that is at fault. */
interface Refusal {
  error: string;
  place?: [number, number];
}

interface Figure {
  data: { name: string; x: object }[];
  layout: import("../assets/live/axes.js").Layout & { width?: number; height?: number };
}

/** As `page.pointing` gives them. */
type Formula = number | string | [string, ...Formula[]];

interface Handle {
  name: string;
  key: string;
  species: number;
  axis: number;
  law: number[];
  limits: number[];
}

interface Picture {
  link: string;
  plane: Figure;
  series: Figure;
  tracks?: object;
  fates?: string[][];
  handles?: Handle[];
  /** A draft has a digest of its verdict, and markup by id. */
  gist?: string;
  words?: Record<string, string>;
}

/** As `page.pointing` gives it. */
interface PhasePlot {
  kind: "line" | "cobweb" | "slopes" | "plane" | "curves" | "box";
  axes: (number | null)[];
  floored: boolean[];
  base: string;
  through: number[] | null;
  moment: number;
  moves: boolean;
}

/** As `page.regions.show` gives it. */
interface Drawn extends Picture {
  screen: object;
  stamp: string;
  click: "start" | "guess" | "nothing";
  plot: PhasePlot;
  model: {
    names: string[];
    labels: string[];
    rates: Formula[];
    time: string;
    elapsed: string;
    discrete: boolean;
    signed: boolean;
    gutter: number;
  };
  reasons: [Pixel, string][];
}

interface Overlay {
  set(changes: { hovered?: number | null; hoverTime?: number | null; cursor?: Pixel | null }): void;
}

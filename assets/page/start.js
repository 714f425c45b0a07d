// Imports that are declared would hold up the window's load until Dash had asked for plotly.js, and
// that would then hold it up until it had come.

import("./main.js");

"""The figures' colours, dashes and font. assets/styles/theme.css repeats the main colours."""

SPECIES = ("#0068a8", "#b84c07", "#0b7a55", "#6a45b8", "#856a00", "#c0284f", "#0c7484", "#59626e")
TINTS = ("#e9f2f9", "#fdf0e5")
"""Pale fills for the basins of species 1 and 2, and for the area under a rate's graph."""
DASHES = (
    *("solid", "9px,4px", "2px,3px", "9px,3px,2px,3px"),
    *("5px,3px", "16px,4px", "2px,6px", "9px,3px,2px,3px,2px,3px"),
)
"""A dash pattern tells the species apart where colour does not."""
FADED_SPECIES = (
    "#9dc4de",
    "#e4b99d",
    "#99cab9",
    "#c3b5e3",
    "#cec399",
    "#e6a9b9",
    "#9ec7ce",
    "#bdc0c5",
)

KEPT = (
    "#6fa9cf",
    "#d79a73",
    "#74b39f",
    "#aa95d7",
    "#b9aa6e",
    "#db849b",
    "#74b0b9",
    "#a0a6ac",
    "#8b96a1",
)
"""The colours of a run kept for comparison: one per species, and then one for its trajectories."""
RANDOM = (
    "rgba(0,104,168,0.26)",
    "rgba(184,76,7,0.26)",
    "rgba(11,122,85,0.26)",
    "rgba(106,69,184,0.26)",
    "rgba(133,106,0,0.26)",
    "rgba(192,40,79,0.26)",
    "rgba(12,116,132,0.26)",
    "rgba(89,98,110,0.26)",
    "rgba(163,33,142,0.24)",
)
"""The translucent colours of random runs: one per species, and then one for trajectories."""

INK = "#1f2933"
TRAJECTORY = "#3e4c59"
FADED = "#a9b3bd"
ARROW = "#b9c1c9"
QUIET = "#5c6874"
GRID = "#eef1f4"
EIGENVECTOR = "#0b7a55"
CYCLE = "#0b7a55"
METHOD = "#a3218e"
"""The colour of what is laid over the model: fixed steps, events, data and a student's guess."""
BANDS = ("rgba(40,135,200,0.2)", "rgba(225,120,40,0.22)")
"""The fill of each species' band around a fitted curve."""
CYCLE_TINT = "#dff1e8"
STRONG_TINTS = ("#d3e6f5", "#fbe0c8", "#ebdff3")
"""Fills on the map of regimes: species 1 wins, species 2 wins, and founder control."""
RISING, RISING_HEAD = "rgba(255,190,0,0.5)", "#b98400"
"""The line and the arrowheads of the upward pass of a hysteresis loop."""
UNDECIDED = "#ffc933"
"""The fill of an equilibrium whose stability is not yet revealed."""
RULE = "#dfe4e8"
FLOOR = "#f6f7f8"
SHADOW = "#ccd3d9"
PAPER = "#ffffff"

FONT = 'system-ui, -apple-system, "Segoe UI", Roboto, "Helvetica Neue", Arial, sans-serif'
TEXT_SIZE = 13

PROJECTED = {ARROW: "#939ea9", FADED: "#8793a0", TINTS[0]: "#dcebf7", TINTS[1]: "#fce6d3"}
"""Stronger replacements for the pale colours, which a projector washes out."""
DARK = {
    **dict(
        zip(
            SPECIES,
            (
                "#62b4ee",
                "#f5a05c",
                "#4fcf9f",
                "#b79cf5",
                "#dcc04a",
                "#f58aa3",
                "#55cfe0",
                "#b3bcc8",
            ),
            strict=True,
        )
    ),
    **dict(zip(TINTS, ("#16283a", "#32251b"), strict=True)),
    **dict(
        zip(
            FADED_SPECIES,
            (
                "#335a77",
                "#77502c",
                "#2c6953",
                "#59507a",
                "#696031",
                "#744857",
                "#2f6671",
                "#575e67",
            ),
            strict=True,
        )
    ),
    **dict(zip(STRONG_TINTS, ("#1b3853", "#4a311c", "#382a49"), strict=True)),
    **dict(
        zip(
            KEPT,
            (
                "#467da4",
                "#a87143",
                "#3a9173",
                "#7f6fac",
                "#97873b",
                "#a86376",
                "#3e909e",
                "#7c848e",
                "#7b8794",
            ),
            strict=True,
        )
    ),
    **dict(
        zip(
            RANDOM,
            (
                "#62b4ee50",
                "#f5a05c50",
                "#4fcf9f50",
                "#b79cf550",
                "#dcc04a50",
                "#f58aa350",
                "#55cfe050",
                "#b3bcc850",
                "#ee8be048",
            ),
            strict=True,
        )
    ),
    CYCLE_TINT: "#173a2e",
    INK: "#e4e9ee",
    TRAJECTORY: "#c5ced7",
    FADED: "#66727f",
    ARROW: "#525e6b",
    QUIET: "#9ca8b4",
    GRID: "#222a33",
    METHOD: "#ee8be0",
    RULE: "#2f3944",
    FLOOR: "#1a212a",
    SHADOW: "#3b4652",
    PAPER: "#12171e",
}
"""The dark theme's replacement for each colour that changes."""

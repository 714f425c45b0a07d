"""The figures' colours, dashes and font. assets/styles/theme.css repeats the main colours."""

SPECIES = (
    *("#0068a8", "#b84c07", "#0b7a55", "#9a35e8", "#4a3003", "#86143f"),
    *("#08406b", "#7a6a80", "#2418cc", "#385006", "#73503a", "#884073"),
)
"""The colour of each variable, and after those of each expression in the time series.

They differ in lightness as well as hue, which keeps them apart with a red or green deficiency.
"""
_DARK_SPECIES = (
    *("#62b4ee", "#f5a05c", "#4fcf9f", "#be60fa", "#f7e05e", "#fb6079"),
    *("#a5eefb", "#86989a", "#b7c4fe", "#489e35", "#fdc8c3", "#d277bc"),
)
PAPER, _DARK_PAPER = "#ffffff", "#12171e"
TINTS = ("#e9f2f9", "#fdf0e5")
"""Pale fills for the basins of species 1 and 2, and for the area under a rate's graph."""
STROKES = {
    "solid": "solid",
    "dashed": "9px,4px",
    "dotted": "2px,3px",
    "dash-dot": "9px,3px,2px,3px",
    "short dashes": "5px,3px",
    "long dashes": "16px,4px",
    "sparse dots": "2px,6px",
    "dash-dot-dot": "9px,3px,2px,3px,2px,3px",
    "long and short dashes": "14px,3px,5px,3px",
    "sparse dashes": "6px,7px",
    "paired dots": "2px,2px,2px,7px",
    "dash-dash-dot": "6px,2px,6px,2px,2px,4px",
}
"""Each dash pattern, by its name in a key. It tells curves apart where colour does not."""
DASHES = tuple(STROKES.values())


def _thinned(colours: tuple[str, ...], paper: str, share: float) -> tuple[str, ...]:
    """Return each colour mixed with that of the paper. The mixture has this `share` of it."""
    under = bytes.fromhex(paper[1:])
    pairs = (zip(bytes.fromhex(colour[1:]), under, strict=True) for colour in colours)
    return tuple("#" + bytes(round(b + share * (a - b)) for a, b in rgb).hex() for rgb in pairs)


def _translucent(colours: tuple[str, ...], opacity: float) -> tuple[str, ...]:
    channels = (bytes.fromhex(colour[1:]) for colour in colours)
    return tuple(f"rgba({red},{green},{blue},{opacity})" for red, green, blue in channels)


FADED_SPECIES = _thinned(SPECIES, PAPER, 0.39)
KEPT = (*_thinned(SPECIES, PAPER, 0.57), "#8b96a1")
"""The colours of a run kept for comparison: one per species, and then one for its trajectories."""
RANDOM = (*_translucent(SPECIES, 0.26), "rgba(163,33,142,0.24)")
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
BANDS = ("rgba(40,135,200,0.2)", "rgba(225,120,40,0.22)", *_translucent(SPECIES[2:], 0.18))
"""The fill of each species' band around a fitted curve."""
CYCLE_TINT = "#dff1e8"
STRONG_TINTS = ("#d3e6f5", "#fbe0c8", "#ebdff3")
"""Fills on the map of regimes: species 1 wins, species 2 wins, and founder control."""
MAP_TINTS = ("#faf0bf", "#f9d9e0", "#cdeef0", "#e6edc4", "#dadcf7", "#ead9cd")
"""Further fills for the regions of a map of outcomes."""
_DARK_MAP_TINTS = ("#453d16", "#4d2430", "#143f45", "#343d1a", "#2a2e58", "#3d3029")
RISING, RISING_HEAD = "rgba(255,190,0,0.5)", "#b98400"
"""The line and the arrowheads of the upward pass of a hysteresis loop."""
UNDECIDED = "#ffc933"
"""The fill of an equilibrium whose stability is not yet revealed."""
RULE = "#dfe4e8"
FLOOR = "#f6f7f8"
SHADOW = "#ccd3d9"

FONT = 'system-ui, -apple-system, "Segoe UI", Roboto, "Helvetica Neue", Arial, sans-serif'
TEXT_SIZE = 13

PROJECTED = {ARROW: "#939ea9", FADED: "#8793a0", TINTS[0]: "#dcebf7", TINTS[1]: "#fce6d3"}
"""Stronger replacements for the pale colours, which a projector washes out."""
DARK = {
    **dict(zip(SPECIES, _DARK_SPECIES, strict=True)),
    **dict(zip(TINTS, ("#16283a", "#32251b"), strict=True)),
    **dict(zip(FADED_SPECIES, _thinned(_DARK_SPECIES, _DARK_PAPER, 0.43), strict=True)),
    **dict(zip(STRONG_TINTS, ("#1b3853", "#4a311c", "#382a49"), strict=True)),
    **dict(zip(KEPT, (*_thinned(_DARK_SPECIES, _DARK_PAPER, 0.65), "#7b8794"), strict=True)),
    **dict(zip(RANDOM, (*_translucent(_DARK_SPECIES, 0.31), "#ee8be048"), strict=True)),
    **dict(zip(BANDS[2:], _translucent(_DARK_SPECIES[2:], 0.2), strict=True)),
    **dict(zip(MAP_TINTS, _DARK_MAP_TINTS, strict=True)),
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
    PAPER: _DARK_PAPER,
}
"""The dark theme's replacement for each colour that changes."""

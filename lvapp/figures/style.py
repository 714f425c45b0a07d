"""Colours, dashes and type. The style sheet repeats the colours of the species."""

SPECIES = ("#0068a8", "#bd4f08", "#0b7a55")
TINTS = ("#e9f2f9", "#fdf0e5")
DASHES = ("solid", "9px,4px", "2px,3px")
"""A dash pattern tells the species apart where colour does not."""
FADED_SPECIES = ("#b3d1e5", "#ebcab5", "#b0d6c9")

INK = "#1f2933"
TRAJECTORY = "#3e4c59"
FADED = "#a9b3bd"
ARROW = "#b9c1c9"
QUIET = "#5f6b77"
GRID = "#eef1f4"
EIGENVECTOR = "#0b7a55"
CYCLE = "#0b7a55"
RULE = "#dfe4e8"
FLOOR = "#f6f7f8"
SHADOW = "#ccd3d9"
PAPER = "#ffffff"

FONT = 'system-ui, -apple-system, "Segoe UI", Roboto, "Helvetica Neue", Arial, sans-serif'
TEXT_SIZE = 13

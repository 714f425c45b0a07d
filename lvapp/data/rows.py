"""What a file is cut into, whatever its format."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Row:
    number: int
    """As an editor or a spreadsheet counts it."""
    cells: list[str]
    comment: bool = False

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""


@dataclass(frozen=True)
class Sheet:
    """Its rows that are not empty."""

    name: str
    rows: list[Row]
    separator: str = ""
    """Empty for a workbook."""
    notes: tuple[str, ...] = ()

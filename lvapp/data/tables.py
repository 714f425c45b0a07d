"""Finds the tables among a sheet's titles, comments and totals, and names their columns."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import groupby
from unicodedata import normalize

from lvapp.data.cells import is_missing, is_value, readings
from lvapp.data.rows import Row, Sheet
from lvapp.errors import InputError, quote

SAMPLE = 300
MOST_TABLES = 40
LONGEST_NAME = 80

_SUMMARY = re.compile(
    r"(grand )?totals?|sum(me)?|means?|average|avg|median"
    r"|s\.?[de]\.?m?|std\.?( ?dev\.?)?|max|min|gesamt",
    re.IGNORECASE,
)
_UNIT = re.compile(r"\s*[(\[].*[)\]]\s*$")
_AFFIXES = re.compile(r"([^\W\d]{1,12} ?)?([-+]?[\d.,]+)( ?[^\W\d]{1,12}|\s?%)?")


@dataclass(frozen=True, eq=False)
class Column:
    index: int
    name: str
    headings: tuple[str, ...]
    """Its cell in each header row."""
    cells: list[str]
    rows: list[int]

    @cached_property
    def filled(self) -> list[str]:
        return [cell for cell in self.cells if not is_missing(cell)]

    @cached_property
    def numeric(self) -> bool:
        """Whether it holds numbers or dates, but for a few slips."""
        sample = self.filled[:: len(self.filled) // SAMPLE + 1]
        return 2 * sum(map(is_value, sample)) > len(sample)

    @cached_property
    def aliases(self) -> set[str]:
        """All that a user may call it."""
        names = (self.name, *self.headings)
        return {simple(text) for name in names for text in (name, _UNIT.sub("", name))} - {""}

    def place(self, position: int) -> str:
        return f"Row {self.rows[position]}, column {quote(self.name)}"


@dataclass(frozen=True)
class Table:
    title: str
    columns: list[Column]
    separator: str
    notes: tuple[str, ...]


@dataclass
class _Block:
    above: list[Row]
    rows: list[Row]
    notes: list[str] = field(default_factory=list)


def simple(name: str) -> str:
    return re.sub(r"[\W_]+", " ", normalize("NFKC", name).casefold()).strip()


def tables_of(sheet: Sheet) -> list[Table]:
    rows = _without_affixes(sheet.rows)
    numeric = _numeric_columns(rows)
    blocks = _joined(_blocks(rows, numeric), numeric) if numeric else []
    tables, header = [], list[Row]()
    for block in [block for block in blocks if len(block.rows) > 1][:MOST_TABLES]:
        header = _header(block, sheet) or header
        titles = [" ".join(filter(None, row.cells)) for row in block.above if row not in header]
        place = f"rows {block.rows[0].number} to {block.rows[-1].number}"
        title = ", ".join(filter(None, (sheet.name, "".join(titles[-1:])[:40], place)))
        notes = (*sheet.notes, *block.notes)
        sides = _side_by_side(_columns(block, header, sheet))
        for columns in sides:
            where = f", from column {columns[0].index + 1}" * (len(sides) > 1)
            tables.append(Table(title + where, columns, sheet.separator, notes))
    return tables


def _without_affixes(rows: list[Row]) -> list[Row]:
    """Drops a word that nearly every number of a column has, as in “day 3” and “12 mm”."""
    sample = [row for row in rows[:: len(rows) // SAMPLE + 1] if not row.comment]
    for column in range(min(max((len(row.cells) for row in sample), default=0), 30)):
        found = [_AFFIXES.fullmatch(row.cell(column)[:40]) for row in sample]
        kinds = Counter((match[1], match[3]) for match in found if match)
        affix, count = max(kinds.items(), key=lambda kind: kind[1], default=((None, None), 0))
        varied = len({match[2] for match in found if match}) > max(4, count / 8)
        if any(affix) and varied and count >= 0.7 * len(sample):
            rows = [_stripped(row, column, affix) for row in rows]
    return rows


def _stripped(row: Row, column: int, affix: tuple[str | None, str | None]) -> Row:
    match = _AFFIXES.fullmatch(row.cell(column)[:40])
    if not match or ((match[1] or "").lower(), (match[3] or "").rstrip("s")) != (
        (affix[0] or "").lower(),
        (affix[1] or "").rstrip("s"),
    ):
        return row
    return replace(row, cells=[*row.cells[:column], match[2], *row.cells[column + 1 :]])


def _numeric_columns(rows: Sequence[Row]) -> list[int]:
    values, texts = Counter[int](), Counter[int]()
    for row in rows[:: len(rows) // SAMPLE + 1]:
        kinds = {i: is_value(cell) for i, cell in enumerate(row.cells) if not is_missing(cell)}
        if not row.comment and sum(kinds.values()) > 1:
            values.update(i for i, value in kinds.items() if value)
            texts.update(i for i, value in kinds.items() if not value)
    return sorted(i for i in values if values[i] > texts[i])


def _blocks(rows: Sequence[Row], numeric: list[int]) -> list[_Block]:
    """Runs of data, each with the rows of text above it."""
    kinds = [_kind(row, numeric) for row in rows]
    blocks = [_Block([], [])]
    for i, (row, kind) in enumerate(zip(rows, kinds, strict=True)):
        block = blocks[-1]
        if kind == "labelled":  # a total, a setting, a header of numbers, or data with a slip
            label = row.cell(numeric[0])
            following = next((k for k in kinds[i + 1 : i + 50] if k != "labelled"), "end")
            if block.rows and _SUMMARY.fullmatch(label.rstrip(":")):
                block.notes.append(f"Row {row.number}, {quote(label)}, was left out.")
                continue
            headed = any(
                len(above.cells) >= len(row.cells) and not above.comment
                for above in block.above[-1:]
            )
            heads = not block.rows and not headed and not any(map(str.isdigit, label))
            kind = "text" if heads or (following == "text" and not block.rows) else "data"
        if kind == "data":
            block.rows.append(row)
        elif block.rows:
            blocks.append(_Block([row], []))
        else:
            block.above.append(row)
    return [block for block in blocks if block.rows]


def _kind(row: Row, numeric: list[int]) -> str:
    cells = [cell for i in numeric[:6] if not is_missing(cell := row.cell(i))]
    if row.comment or not any(map(is_value, cells)):
        return "text"
    first = row.cell(numeric[0])
    return "data" if is_missing(first) or is_value(first) else "labelled"


def _joined(blocks: list[_Block], numeric: list[int]) -> list[_Block]:
    """A remark or a repeated header does not end a table, unless its times begin again."""
    joined: list[_Block] = []
    seen: set[str] = set()
    for block in blocks:
        times = {row.cell(numeric[0]) for row in block.rows} - {""}
        headers = [
            row.cells for row in block.above if sum(map(bool, row.cells)) > 1 and not row.comment
        ]
        known = [row.cells for row in joined[-1].above] if joined else []
        renamed = any(cells not in known for cells in headers) and len(block.rows) > 1
        again = len(times & seen) > 1 or (
            bool(joined) and _overlap(joined[-1], block, numeric[0]) and bool(headers)
        )
        if joined and not (renamed and len(headers[-1]) > numeric[-1]) and not again:
            joined[-1].rows += block.rows
            joined[-1].notes += block.notes
            remarks = [row for row in block.above if not row.comment and row.cells not in known]
            joined[-1].notes += [
                f"Row {row.number} has no numbers, and was left out." for row in remarks[:1]
            ]
            seen |= times
        else:
            joined.append(block)
            seen = times
    return joined


def _overlap(first: _Block, second: _Block, column: int) -> bool:
    before, after = (readings(row.cell(column))[0] for row in (first.rows[-1], second.rows[0]))
    start = readings(first.rows[0].cell(column))[0]
    return before is not None and after is not None and start is not None and start < before > after


def _header(block: _Block, sheet: Sheet) -> list[Row]:
    """Up to three rows that name the columns. A comment counts if nothing else does."""
    used = sorted({i for row in block.rows[:SAMPLE] for i, cell in enumerate(row.cells) if cell})
    usual = Counter(len(row.cells) for row in block.rows).most_common(1)[0][0]

    def names(row: Row) -> bool:
        filled = [i for i, cell in enumerate(row.cells) if cell]
        if sheet.separator == " " or row.comment:
            return len(row.cells) == usual or (len(row.cells) == usual - 1 > 1 and not row.comment)
        return len(filled) > 1 or (bool(filled) and filled[0] > used[0])

    for comments in (False, True):
        rows = [row for row in block.above if row.comment == comments]
        while rows and not names(rows[-1]):
            rows.pop()
        if rows:
            lowest = rows[-1]
            fits = [
                not comments
                and names(row)
                and len(row.cells) >= len(lowest.cells) - (not sheet.separator)
                for row in rows
            ]
            upper = next(groupby(reversed(fits[:-1]), bool), (False, iter(())))
            return rows[-1 - min(len(list(upper[1])), 2) * upper[0] :]
    return []


def _columns(block: _Block, header: list[Row], sheet: Sheet) -> list[Column]:
    width = max(len(row.cells) for row in block.rows)
    if header and len(header[-1].cells) == width - 1 and _are_row_names(block.rows, width):
        header = [replace(row, cells=["", *row.cells]) for row in header]
    if sheet.separator in (",", " "):
        _check_widths(block.rows, header)
    table = [[row.cell(i)[:LONGEST_NAME] for i in range(width)] for row in header]
    if len(table) > 1 and len(set(table[-1])) < width:  # a heading that spans several columns
        for i in range(1, width):
            table[0][i] = table[0][i] or table[0][i - 1]
    numbers, columns, taken = [row.number for row in block.rows], [], Counter[str]()
    for i in range(width):
        headings = tuple(filter(None, (row[i] for row in table)))
        name = " ".join(" ".join(headings).split()) or f"column {i + 1}"
        taken[name] += 1
        name += f" ({taken[name]})" * (taken[name] > 1)
        columns.append(Column(i, name, headings, [row.cell(i) for row in block.rows], numbers))
    return [column for column in columns if column.filled or column.headings]


def _are_row_names(rows: Sequence[Row], width: int) -> bool:
    """R writes them with no heading."""
    return all(len(row.cells) == width and row.cells[0] == str(i) for i, row in enumerate(rows, 1))


def _check_widths(rows: Sequence[Row], header: Sequence[Row]) -> None:
    """A separator within a number would move every value after it into the wrong column."""
    usual = Counter(len(row.cells) for row in rows).most_common(1)[0][0]
    width = max((len(row.cells) for row in header), default=usual)
    for row in rows:
        if any(map(is_value, row.cells[width:])):
            raise InputError(
                f"Row {row.number} has {len(row.cells)} cells, but the table has {width} columns. "
                "If a number holds a comma or a space, remove that or put the number in quotes."
            )


def _side_by_side(columns: list[Column]) -> list[list[Column]]:
    """Tables beside each other show in the first heading coming again, over other values."""
    first = columns[0]
    starts = [
        i
        for i, column in enumerate(columns)
        if i == 0
        or (
            first.headings
            and column.headings[-1:] == first.headings[-1:]
            and column.numeric
            and column.cells != first.cells
            and len(first.headings) == 1
        )
    ]
    parts = [columns[a:b] for a, b in zip(starts, [*starts[1:], None], strict=True)]
    return parts if all(len(part) > 1 for part in parts) else [columns]

"""Finds the tables in sheets, with their headings, among titles, comments and totals."""

import math
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import takewhile

from lvapp.data.cells import NO_DAY, is_missing, is_value, moments, readings
from lvapp.data.columns import SAMPLE, Column, Table
from lvapp.data.files import Row, Sheet
from lvapp.data.limits import MAX_FITS, TOO_MANY_TABLES, check_extent
from lvapp.data.vocabulary import some_of
from lvapp.errors import InputError, quote

LONGEST_NAME = 80
_SUMMARY = re.compile(
    r"(grand )?totals?|sum(me)?|means?|average|avg|median"
    r"|s\.?[de]\.?m?|std\.?( ?dev\.?)?|max|min|gesamt",
    re.IGNORECASE,
)
_TOTAL = re.compile(r"(grand )?totals?:?", re.IGNORECASE)
_AFFIXES = re.compile(r"([^\W\d]{1,12} ?)?([-+]?[\d.,]+)( ?[^\W\d]{1,12}|\s?%)?")


@dataclass
class Block:
    """Consecutive rows of data, and the rows of text above them."""

    above: list[Row]
    rows: list[Row]


def tables_of(sheets: Sequence[Sheet]) -> tuple[list[Table], list[str]]:
    """Return every table, and notes that name the sheets and the rows that belong to no table.

    Tables that stand side by side are also offered joined into one. The joined ones come last.
    """
    tables, idle, notes = list[Table](), list[str](), list[str]()
    several = len({sheet.name for sheet in sheets if sheet.rows}) > 1
    unused: dict[str, list[int]] = {}
    for number, sheet in enumerate(sheets, 1):
        found, rows = _in_sheet(sheet, f"{number}!" * several)
        tables += found
        if sum(not table.joins for table in tables) > MAX_FITS:
            raise InputError(TOO_MANY_TABLES)
        if several and sheet.rows and not found:
            idle.append(quote(sheet.name))
        elif rows:
            unused.setdefault(f" of {quote(sheet.name)}" * several, []).extend(rows)
    if idle:
        notes.append(f"Sheets with no table of numbers were not used: {some_of(idle)}.")
    if unused:
        places = [_spans(rows) + sheet for sheet, rows in unused.items()]
        notes.append(f"Not read as data: {some_of(places, 4)}.")
    return sorted(tables, key=lambda table: bool(table.joins)), notes


def _spans(rows: list[int]) -> str:
    """Return ascending row numbers as text such as “rows 1–3, 9”."""
    known = set(rows)
    firsts, lasts = ([row for row in rows if row + step not in known] for step in (-1, 1))
    spans = [f"{a}–{b}" if a < b else str(a) for a, b in zip(firsts, lasts, strict=True)]
    return f"row{'s' * (len(rows) > 1)} {some_of(spans)}"


def _in_sheet(sheet: Sheet, prefix: str) -> tuple[list[Table], list[int]]:
    """Return a sheet's tables, and the numbers of the rows that are neither data nor headings."""
    tables, header, used = [], list[Row](), set[int]()
    if len(blocks := _blocks(sheet.rows)) > MAX_FITS:
        raise InputError(TOO_MANY_TABLES)
    for block in blocks:
        header = _header(block, sheet) or header
        used |= {row.number for row in (*header, *block.rows)}
        titles = [
            " ".join(filter(None, row.cells)) for row in block.above[-6:] if row not in header
        ]
        place = f"rows {block.rows[0].number} to {block.rows[-1].number}"
        title = ", ".join(filter(None, (sheet.name, _shortened(titles[-3:]), place)))
        columns = [replace(column, sheet=prefix) for column in _columns(block, header, sheet)]
        sides = _side_by_side(columns)
        for side in sides:
            where = f", from column {side[0].letters}" * (len(sides) > 1)
            tables.append(Table(title + where, side, sheet.separator))
        if sides[1:]:
            tables.append(Table(f"{title}, all columns", columns, sheet.separator, len(sides)))
    return tables, [row.number for row in sheet.rows if row.number not in used]


def _shortened(titles: list[str]) -> str:
    """Return a table's title from the lines above it. Short lines win, as long ones are remarks."""
    short = [title for title in titles if len(title) <= 30]
    return "; ".join(short)[:50] or "".join(titles[-1:])[:40]


def _header(block: Block, sheet: Sheet) -> list[Row]:
    """Return up to three rows that name the columns. A comment is used only as a last resort."""
    used = sorted({i for row in block.rows[:SAMPLE] for i, cell in enumerate(row.cells) if cell})
    usual = Counter(len(row.cells) for row in block.rows).most_common(1)[0][0]

    def names(row: Row) -> bool:
        filled = [i for i, cell in enumerate(row.cells) if cell]
        if sheet.separator == " " or row.comment:
            return len(row.cells) == usual or (len(row.cells) == usual - 1 > 1 and not row.comment)
        return len(filled) > 1 or (bool(filled) and filled[0] > used[0])

    plain = [row for row in block.above if not row.comment]
    if not any(map(names, plain)):
        return [row for row in block.above if row.comment and names(row)][-1:]
    lowest = max(i for i, row in enumerate(plain) if names(row))
    width = len(plain[lowest].cells) - (not sheet.separator)  # a workbook drops empty last cells
    upper = takewhile(lambda row: names(row) and len(row.cells) >= width, plain[:lowest][:-3:-1])
    return [*reversed(list(upper)), plain[lowest]]


def _columns(block: Block, header: list[Row], sheet: Sheet) -> list[Column]:
    """Return a block's columns, each with a unique name made from its headings."""
    width = max(len(row.cells) for row in block.rows)
    if header and len(header[-1].cells) == width - 1 and _are_row_names(block.rows, width):
        header = [replace(row, cells=["", *row.cells]) for row in header]
    if sheet.separator:
        header = [_realigned(row, width, sheet.separator) for row in header]
        _check_widths(block.rows, header)
    table = [[row.cell(i)[:LONGEST_NAME] for i in range(width)] for row in header]
    if len(table) > 1 and len(set(table[-1])) < width:  # a heading that spans several columns
        for i in range(1, width):
            table[0][i] = table[0][i] or table[0][i - 1]
    numbers, columns, taken = [row.number for row in block.rows], [], Counter[str]()
    used = {i for row in (*block.rows, *header) for i, cell in enumerate(row.cells[:width]) if cell}
    check_extent(0, len(used) // 2, len(used) * len(numbers) // 8)  # for ragged rows
    for i in sorted(used):
        headings = tuple(filter(None, (row[i] for row in table)))
        name = " ".join(" ".join(headings).split()) or f"column {i + 1}"
        taken[name] += 1
        name += f" ({taken[name]})" * (taken[name] > 1)
        columns.append(Column(i, name, headings, [row.cell(i) for row in block.rows], numbers))
    return [column for column in columns if column.filled or column.headings]


def _realigned(header: Row, width: int, separator: str) -> Row:
    """Mend a header that was lined up by eye, with spaces in place of a tab or with extra tabs."""
    if separator != "\t" or len(header.cells) == width:
        return header
    gaps = (r"\t+", r"\s{2,}|\t", r"\s+") if len(header.cells) < width else (r"\t+",)
    ways = (re.split(gap, "\t".join(header.cells).strip()) for gap in gaps)
    return next((replace(header, cells=cells) for cells in ways if len(cells) == width), header)


def _are_row_names(rows: Sequence[Row], width: int) -> bool:
    """Return whether the first column is 1, 2, 3, …, which R writes with no heading."""
    return all(len(row.cells) == width and row.cells[0] == str(i) for i, row in enumerate(rows, 1))


def _check_widths(rows: Sequence[Row], header: Sequence[Row]) -> None:
    """Refuse a row with more values than headings, as they may stand under the wrong ones."""
    usual = Counter(len(row.cells) for row in rows).most_common(1)[0][0]
    width = max((len(row.cells) for row in header), default=usual)
    for row in rows:
        if any(map(is_value, row.cells[width:])):
            raise InputError(
                f"Row {row.number} has {len(row.cells)} cells, but the table has {width} columns. "
                "Give each column a heading. If a number holds a comma or a space, remove that or "
                "put the number in quotes."
            )


def _side_by_side(columns: list[Column]) -> list[list[Column]]:
    """Split the columns into tables wherever the first heading recurs over different values."""
    first = columns[0]

    def begins(column: Column) -> bool:
        alike = len(first.headings) == 1 and column.headings == first.headings
        return column is first or (alike and column.numeric and column.cells != first.cells)

    starts = [i for i, column in enumerate(columns) if begins(column)]
    parts = [columns[a:b] for a, b in zip(starts, [*starts[1:], None], strict=True)]
    return parts if all(len(part) > 1 for part in parts) else [columns]


def _blocks(rows: list[Row]) -> list[Block]:
    """Return the blocks of two or more rows, rejoining those that a remark only interrupted."""
    rows = _without_affixes(rows)
    if not (numeric := _numeric_columns(rows)):
        return []
    blocks, times = list[Block](), set[str]()
    for run in _runs(rows, numeric):
        own = {row.cell(numeric[0]) for row in run.rows} - {""}
        if blocks and len(own & times) < 2 and _continues(blocks[-1], run, numeric):
            blocks[-1].rows += run.rows
            times |= own
        else:
            blocks.append(run)
            times = own
    return [block for block in blocks if len(block.rows) > 1]


def _without_affixes(rows: list[Row]) -> list[Row]:
    """Remove a word that most numbers of a column carry, as in “day 3” and “12 mm”."""
    sample = [row for row in rows[:: len(rows) // SAMPLE + 1] if not row.comment]
    for column in range(min(max((len(row.cells) for row in sample), default=0), 30)):
        parts = [part for row in sample if (part := _parted(row.cell(column)))]
        affixes = Counter(affix for affix, _ in parts).most_common(1)
        affix, count = affixes[0] if affixes else ("", 0)
        varied = len({number for _, number in parts}) > max(4, count / 8)
        if affix and varied and count >= 0.7 * len(sample):
            rows = [_stripped(row, column, affix) for row in rows]
    return rows


def _parted(cell: str) -> tuple[str, str] | None:
    """Split a cell into the words around its number, in the singular, and the number."""
    match = _AFFIXES.fullmatch(cell[:40])
    return match and (
        (match[1] or "").lower() + re.sub(r"(?<=\w\w\w)s$", "", match[3] or ""),
        match[2],
    )


def _stripped(row: Row, column: int, affix: str) -> Row:
    part = _parted(row.cell(column))
    if not part or part[0] != affix:
        return row
    return replace(row, cells=[*row.cells[:column], part[1], *row.cells[column + 1 :]])


def _numeric_columns(rows: Sequence[Row]) -> list[int]:
    """Return the indices of the columns that hold more numbers and dates than text."""
    values, texts = Counter[int](), Counter[int]()
    for row in rows[:: len(rows) // SAMPLE + 1]:
        kinds = {i: is_value(cell) for i, cell in enumerate(row.cells) if not is_missing(cell)}
        if not row.comment and sum(kinds.values()) > 1:
            values.update(i for i, value in kinds.items() if value)
            texts.update(i for i, value in kinds.items() if not value)
    return sorted(i for i in values if values[i] > texts[i])


def _runs(rows: Sequence[Row], numeric: list[int]) -> list[Block]:
    """Return each stretch of consecutive data rows, with the rows of text above it."""
    kinds = [_kind(row, numeric) for row in rows]
    blocks = [Block([], [])]
    for i, (row, kind) in enumerate(zip(rows, kinds, strict=True)):
        block = blocks[-1]
        if block.rows and kinds[i + 1 : i + 2] != ["data"] and _TOTAL.fullmatch(row.cell(0)):
            kind = "labelled"  # under a column of names
        if kind == "labelled":  # a total, a setting, a header of numbers, or data with a slip
            label = row.cell(0 if _TOTAL.fullmatch(row.cell(0)) else numeric[0])
            following = next((k for k in kinds[i + 1 : i + 50] if k != "labelled"), "end")
            if block.rows and _SUMMARY.fullmatch(label.rstrip(":")):
                continue
            headed = any(
                len(above.cells) >= len(row.cells) and not above.comment
                for above in block.above[-1:]
            )
            worded = not any(map(str.isdigit, label))
            heads = worded and not block.rows and not headed
            kind = (
                "text" if heads or (following == "text" and (worded or not block.rows)) else "data"
            )
        if kind == "data":
            block.rows.append(row)
        elif block.rows:
            blocks.append(Block([row], []))
        else:
            block.above.append(row)
    return [block for block in blocks if block.rows]


def _kind(row: Row, numeric: list[int]) -> str:
    """Classify a row as "text", "data", or "labelled": values with text in their first column."""
    cells = [cell for i in numeric[:6] if not is_missing(cell := row.cell(i))]
    if row.comment or "=" in row.cells or not any(map(is_value, cells)):
        return "text"
    first = row.cell(numeric[0])
    return "data" if is_missing(first) or is_value(first) else "labelled"


def _continues(block: Block, run: Block, numeric: list[int]) -> bool:
    """Return whether `run` continues the table in `block`.

    A remark or a repeated header does not end a table. A new header does, as does a new title over
    a header, or any text after which the times go back.
    """
    known, plain = [row.cells for row in block.above], [r.cells for r in run.above if not r.comment]
    headed = any(sum(map(bool, cells)) > 1 and len(cells) > numeric[-1] for cells in plain[-1:])
    if (
        headed
        and run.rows[1:]
        and any(cells not in known for cells in plain[-1 - bool(known[1:]) :])
    ):
        return False
    ends = (block.rows[0], block.rows[-1], run.rows[0])
    first, last, following = (_in_order(row.cell(numeric[0])) for row in ends)
    return not first < last > following


def _in_order(time: str) -> float:
    """Return a sort key for a time or a date, or NaN if it is unreadable or ambiguous."""
    if len(found := {*moments(time)} - {None}) == 1:
        return ((found.pop() or NO_DAY) - NO_DAY).total_seconds()
    return next((number for number in readings(time) if number is not None), math.nan)

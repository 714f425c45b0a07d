"""Makes tables of a sheet's blocks, with the names that their headers give the columns."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import takewhile

from lvapp.data.blocks import Block, blocks_of
from lvapp.data.cells import is_value
from lvapp.data.columns import SAMPLE, Column, Table
from lvapp.data.limits import check_extent
from lvapp.data.rows import Row, Sheet
from lvapp.errors import InputError

MOST_TABLES = 100
LONGEST_NAME = 80


def tables_of(sheets: Sequence[Sheet]) -> list[Table]:
    """Those that join tables side by side come last."""
    tables: list[Table] = []
    several = len({sheet.name for sheet in sheets if sheet.rows}) > 1
    for number, sheet in enumerate(sheets, 1):
        if len(tables) < MOST_TABLES:
            tables += _in_sheet(sheet, f"{number}!" * several)
    return sorted(tables, key=lambda table: bool(table.joins))


def _in_sheet(sheet: Sheet, prefix: str) -> list[Table]:
    tables, header = [], list[Row]()
    for block in blocks_of(sheet.rows)[:MOST_TABLES]:
        header = _header(block, sheet) or header
        titles = [
            " ".join(filter(None, row.cells)) for row in block.above[-6:] if row not in header
        ]
        place = f"rows {block.rows[0].number} to {block.rows[-1].number}"
        title = ", ".join(filter(None, (sheet.name, _shortened(titles[-3:]), place)))
        notes = (*sheet.notes, *block.notes)
        columns = [replace(column, sheet=prefix) for column in _columns(block, header, sheet)]
        sides = _side_by_side(columns)
        for side in sides:
            where = f", from column {side[0].index + 1}" * (len(sides) > 1)
            tables.append(Table(title + where, side, sheet.separator, notes))
        if sides[1:]:
            tables.append(
                Table(f"{title}, all columns", columns, sheet.separator, notes, len(sides))
            )
    return tables


def _shortened(titles: list[str]) -> str:
    """Short lines name a table, where long ones remark on it."""
    short = [title for title in titles if len(title) <= 30]
    return "; ".join(short)[:50] or "".join(titles[-1:])[:40]


def _header(block: Block, sheet: Sheet) -> list[Row]:
    """Up to three rows that name the columns. A comment counts if nothing else does."""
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
    used = {i for row in (*block.rows, *header) for i, cell in enumerate(row.cells[:width]) if cell}
    check_extent(0, len(used) // 2, len(used) * len(numbers) // 8)  # for ragged rows
    for i in sorted(used):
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

    def begins(column: Column) -> bool:
        alike = len(first.headings) == 1 and column.headings == first.headings
        return column is first or (alike and column.numeric and column.cells != first.cells)

    starts = [i for i, column in enumerate(columns) if begins(column)]
    parts = [columns[a:b] for a, b in zip(starts, [*starts[1:], None], strict=True)]
    return parts if all(len(part) > 1 for part in parts) else [columns]

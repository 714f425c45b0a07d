"""Finds the runs of data among a sheet's titles, comments and totals."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from lvapp.data.cells import is_missing, is_value, readings
from lvapp.data.columns import SAMPLE
from lvapp.data.rows import Row
from lvapp.errors import quote

_SUMMARY = re.compile(
    r"(grand )?totals?|sum(me)?|means?|average|avg|median"
    r"|s\.?[de]\.?m?|std\.?( ?dev\.?)?|max|min|gesamt",
    re.IGNORECASE,
)
_TOTAL = re.compile(r"(grand )?totals?:?", re.IGNORECASE)
_AFFIXES = re.compile(r"([^\W\d]{1,12} ?)?([-+]?[\d.,]+)( ?[^\W\d]{1,12}|\s?%)?")


@dataclass
class Block:
    above: list[Row]
    """The rows of text that come before it."""
    rows: list[Row]
    notes: list[str] = field(default_factory=list)


def blocks_of(rows: list[Row]) -> list[Block]:
    rows = _without_affixes(rows)
    if not (numeric := _numeric_columns(rows)):
        return []
    blocks, times = list[Block](), set[str]()
    for run in _runs(rows, numeric):
        own = {row.cell(numeric[0]) for row in run.rows} - {""}
        if blocks and len(own & times) < 2 and _continues(blocks[-1], run, numeric):
            _extend(blocks[-1], run)
            times |= own
        else:
            blocks.append(run)
            times = own
    return [block for block in blocks if len(block.rows) > 1]


def _without_affixes(rows: list[Row]) -> list[Row]:
    """Drops a word that nearly every number of a column has, as in “day 3” and “12 mm”."""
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
    """The words around a number, in the singular, and the number."""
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
    values, texts = Counter[int](), Counter[int]()
    for row in rows[:: len(rows) // SAMPLE + 1]:
        kinds = {i: is_value(cell) for i, cell in enumerate(row.cells) if not is_missing(cell)}
        if not row.comment and sum(kinds.values()) > 1:
            values.update(i for i, value in kinds.items() if value)
            texts.update(i for i, value in kinds.items() if not value)
    return sorted(i for i in values if values[i] > texts[i])


def _runs(rows: Sequence[Row], numeric: list[int]) -> list[Block]:
    """Runs of data, each with the rows of text above it."""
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
                block.notes.append(f"Row {row.number}, {quote(label)}, was left out.")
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
    cells = [cell for i in numeric[:6] if not is_missing(cell := row.cell(i))]
    if row.comment or "=" in row.cells or not any(map(is_value, cells)):
        return "text"
    first = row.cell(numeric[0])
    return "data" if is_missing(first) or is_value(first) else "labelled"


def _continues(block: Block, run: Block, numeric: list[int]) -> bool:
    """A remark or a repeated header does not end a table, unless the times go back after it."""
    known = [row.cells for row in block.above]
    headers = [r.cells for r in run.above if sum(map(bool, r.cells)) > 1 and not r.comment]
    if not headers:
        return True
    if len(run.rows) > 1 and len(headers[-1]) > numeric[-1] and headers[-1] not in known:
        return False
    ends = (block.rows[0], block.rows[-1], run.rows[0])
    first, last, following = (readings(row.cell(numeric[0]))[0] for row in ends)
    return first is None or last is None or following is None or not first < last > following


def _extend(block: Block, run: Block) -> None:
    known = [row.cells for row in block.above]
    remarks = [row for row in run.above if not row.comment and row.cells not in known]
    block.rows += run.rows
    block.notes += run.notes
    block.notes += [f"Row {row.number} has no numbers, and was left out." for row in remarks[:1]]

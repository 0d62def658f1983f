"""Text whose columns are parted by blanks, which may also stand inside its names."""

import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator

from psvd.io.text.head import Record


def single_blanks(text: bytes) -> bytes:
    """Reduce aligned columns to fields that one blank parts."""
    text = text.replace(b"\t", b" ")
    while b"  " in text:
        text = text.replace(b"  ", b" ")
    return text.replace(b"\n ", b"\n").replace(b" \n", b"\n").strip(b" ")


def name_joiner(head: list[Record]) -> tuple[int, int] | None:
    """Notice unquoted names such as "New York" in a table that blanks part.

    Return the column of the names and the true width, if rows differ only in how many words they have.
    """
    rows = [r for r in head[-200:] if not r.is_comment and 2 * r.kinds.count("number") >= len(r.kinds) > 1]
    if 4 * sum("word" not in row.kinds for row in rows) > len(rows):
        return None
    rows = [row for row in rows if "word" in row.kinds]
    if len({len(row.cells) for row in rows}) < 2 or len({row.kinds.index("word") for row in rows}) > 1:
        return None
    column, width = rows[0].kinds.index("word"), min(len(row.cells) for row in rows)
    longer = [row for row in rows if len(row.cells) > width]
    wordy = sum(row.kinds[column + 1 : column + 2] == ["word"] for row in longer)
    return (column, width) if 2 * wordy > len(longer) else None


def join_names(records: Iterable[Record], column: int, width: int) -> Iterator[Record]:
    for record in records:
        end = column + 1 + len(record.cells) - width
        if (
            end > column + 1
            and not record.is_comment
            and "number" in record.kinds[end:] + record.kinds[:column]
        ):
            cells = record.cells
            yield Record(record.line, [*cells[:column], " ".join(cells[column:end]), *cells[end:]])
        else:
            yield record


def regroup_headers(head: list[Record], original: bytes) -> list[Record]:
    """Split a line of too many words at its wider gaps instead, if that gives one name for each column."""
    widths = Counter(len(record.cells) for record in head[-40:] if not record.is_blank)
    width = min(widths, key=lambda w: (-widths[w], w), default=0)
    wordy = {r.line: i for i, r in enumerate(head[:100]) if len(r.cells) > width and "word" in r.kinds}
    head = list(head)
    for line, text in zip(range(max(wordy, default=-1) + 1), io.BytesIO(original), strict=False):
        if line in wordy and len(cells := re.split(r"\s{2,}|\t", text.decode().strip())) in (
            width - 1,
            width,
        ):
            regrouped = Record(line, cells)
            head[wordy[line]] = head[wordy[line]] if "number" in regrouped.kinds else regrouped
    return head

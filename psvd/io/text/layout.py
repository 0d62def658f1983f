"""Find where a table begins among the first records of a file, and whether it has a header."""

import re
from dataclasses import dataclass

from psvd.io.errors import ReadError
from psvd.io.options import Options
from psvd.io.text.axis import is_axis
from psvd.io.text.head import Profile, Record, header_cells, profile_of
from psvd.wording import counted, quoted

RULE = re.compile(r"[-=+:|_ ]*")  # a line drawn under a header


@dataclass(frozen=True)
class Layout:
    skip: int
    header: bool
    body: int  # the index of the first record below the header
    names: list[str]
    above: list[list[str]]  # rows above the header that say something of each column
    profile: Profile
    notes: list[str]


def find_layout(head: list[Record], options: Options) -> Layout:
    """Lay the table out. The notes depend on the outcome alone, whether it was guessed or set."""
    first = next((i for i, r in enumerate(head) if r.line >= (options.skip or 0) and not r.is_blank), None)
    if first is None:
        remedy = f"set skip to less than {options.skip}" if options.skip else "check that it was saved whole"
        raise ReadError(f"There is nothing to read in the file; {remedy}.")
    profile = profile_of(head[first:])
    top = first if options.skip is not None else _find_top(head, profile)
    profile = profile_of(head[top:])
    header = _is_header(head, top, profile) if options.header is None else bool(options.header)
    names = _names(head, top, profile) if header else [""] * profile.width
    skipped = [record for record in head[:top] if not record.is_blank]
    above = [r.cells for r in skipped if header and len(r.cells) == len(names) and r.filled > 2]
    notes = _notes(skipped, head[top], header, profile)
    return Layout(head[top].line, header, top + header, names, above, profile, notes)


def _find_top(head: list[Record], profile: Profile) -> int:
    """Return the index of the header, or else of the first row of data."""
    starts = (i for i, r in enumerate(head) if profile.is_data(r) and not _is_detail(head, i, profile))
    start = next(starts, None)
    if start is None:
        return next(i for i, record in enumerate(head) if not record.is_blank)
    if is_axis(head, start, profile) and not (start and head[start - 1].filled >= head[start].filled):
        return start
    candidates: list[int] = []
    for i in reversed(range(start)):
        record = head[i]
        if profile.is_names(record) and not RULE.fullmatch(record.text):
            candidates.append(i)
        elif candidates and (record.is_blank or len(record.cells) != profile.width):
            break
        elif not candidates and _is_sparse_row(record, profile):
            start = i
    candidates = [i for i in candidates if _may_head(head, i, start, profile)]
    # Units and group names repeat themselves; column names do not.
    return max(
        candidates, key=lambda i: (not head[i].is_comment, _variety(head[i], profile), -i), default=start
    )


def _may_head(head: list[Record], i: int, start: int, profile: Profile) -> bool:
    """A sentence can split into as many words as there are columns, but seldom into exactly as many."""
    cells = header_cells(head[i], profile.width)
    extra = sum(bool(cell.strip()) for cell in cells[profile.width :])
    if head[i].is_comment:
        return len(cells) == profile.width and all(
            not r.is_comment or RULE.fullmatch(r.text.lstrip("#")) for r in head[i + 1 : start]
        )
    return extra <= 1 or (i == 0 and start == 1 and len(cells) < 2 * profile.width)


def _variety(record: Record, profile: Profile) -> tuple[bool, int]:
    cells = header_cells(record, profile.width)
    fits = not any(cell.strip() for cell in cells[profile.width :])
    # The corner is left out of the count, as a header often has it blank or lacks it.
    cells = cells[1:] if len(cells) >= profile.width > 1 else cells
    return fits, len({cell.strip() for cell in cells} - {""})


def _is_sparse_row(record: Record, profile: Profile) -> bool:
    """Tell a row of data with most values missing from a title."""
    if record.is_comment or len(record.cells) != profile.width or record.count("word", profile.numeric):
        return False
    spelled_out = any(record.cells[j].strip() for j in profile.numeric)
    return spelled_out and not RULE.fullmatch(record.text)


def _is_detail(head: list[Record], i: int, profile: Profile) -> bool:
    """Tell a line such as "Rows exported, 150" from data: the header is still to come."""
    for k in range(i + 1, min(i + 8, len(head) - 1)):
        is_header = profile.is_names(head[k]) and not head[k].is_comment and not head[k].kinds.count("number")
        if is_header and any(profile.is_data(record) for record in head[k + 1 : k + 4]):
            after_gap = head[k - 1].is_blank and all(head[k].cells != r.cells for r in head[:k])
            return head[k].filled > head[i].filled + 1 or (after_gap and k - i < len(head) - k - 1)
    years = [k for k in range(i + 1, min(i + 8, len(head))) if head[k].filled > 2 * head[i].filled]
    return bool(years) and is_axis(head, years[0], profile)


def _is_header(head: list[Record], top: int, profile: Profile) -> bool:
    record = head[top]
    only_words = "word" in record.kinds and "number" not in record.kinds
    if only_words and not _is_sparse_row(record, profile):
        return True
    return profile.is_names(record) or is_axis(head, top, profile)


def _names(head: list[Record], top: int, profile: Profile) -> list[str]:
    names = header_cells(head[top], profile.width)
    while len(names) > profile.width and not names[-1].strip():
        names = names[:-1]
    rows = [record for record in head[top + 1 :] if len(record.cells) == profile.width]
    # R leaves out the name of the row names; a separator at the end of each row looks alike.
    if len(names) == profile.width - 1 and any(row.cells[-1].strip() for row in rows):
        return ["", *names]
    return names + [""] * (profile.width - len(names))


def _notes(skipped: list[Record], top: Record, header: bool, profile: Profile) -> list[str]:
    notes = []
    if skipped:
        lines = counted(top.line, "line")
        notes.append(f"Left out {lines} above the table, from {quoted(skipped[0].text)}; set skip to change.")
    if not header:
        notes.append("Read the first row as data and numbered the columns; if it holds names, set header.")
    elif top.kinds.count("number") > top.kinds.count("word"):
        notes.append(f"Read {quoted(top.text)} as column names; if it is data, set header to false.")
    if header and len(header_cells(top, profile.width)) == profile.width - 1:
        notes.append("The header is one field shorter than the rows, so one column has no name.")
    return notes

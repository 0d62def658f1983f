"""Find where a table begins among the first records of a file, and whether it has a header."""

import re
from dataclasses import dataclass

from psvd.io.errors import ReadError
from psvd.io.options import Options
from psvd.io.text.axis import is_axis
from psvd.io.text.head import Profile, Record, header_cells, profile_of
from psvd.wording import counted, quoted

RULE = re.compile(r"[-=+:|_ ]*")  # a line drawn under a header
NEARBY = 8  # lines: how far below a line that looks like a row the header may still come
KEPT_PREAMBLE = 100  # records
UNDER_HEADER = 3  # lines: how far below a header its first row may be


@dataclass(frozen=True)
class Layout:
    skip: int
    header: bool
    body: int  # the index of the first record below the header
    names: list[str]
    above: list[list[str]]  # rows above the header that say something of each column
    profile: Profile
    notes: list[str]
    preamble: list[list[str]]  # the last records above the header, blank ones included
    skipped: list[Record]  # all of them


def find_layout(head: list[Record], options: Options) -> Layout:
    """Lay the table out. The notes depend on the outcome alone, whether it was guessed or set."""
    first = next((i for i, r in enumerate(head) if r.line >= (options.skip or 0) and not r.is_blank), None)
    if first is None:
        remedy = f"set skip to less than {options.skip}" if options.skip else "check that it was saved whole"
        raise ReadError(f"There is nothing to read in the file; {remedy}.")
    top = first if options.skip is not None else _find_top(head, profile_of(head[first:]))
    profile = profile_of(head[top:], first_table=True)
    header = _is_header(head, top, profile) if options.header is None else bool(options.header)
    names = _names(head, top, profile) if header else [""] * profile.widest
    skipped = [record for record in head[:top] if not record.is_blank]
    above = [r.cells for r in skipped if header and len(r.cells) == len(names) and r.filled > 2]
    notes = _notes(skipped, head[top], header, profile)
    preamble = [record.cells for record in head[:top][-KEPT_PREAMBLE:]]
    return Layout(head[top].line, header, top + header, names, above, profile, notes, preamble, head[:top])


def _find_top(head: list[Record], profile: Profile) -> int:
    """Return the index of the header, or else of the first row of data."""
    start = _first_row(head, profile)
    if start is None:
        filled = [i for i, record in enumerate(head) if not record.is_blank]
        return next((i for i in filled if not profile.numeric and _fills(head[i], profile)), filled[0])
    has_fuller_line_above = start > 0 and head[start - 1].filled >= head[start].filled
    if is_axis(head, start, profile) and not has_fuller_line_above:
        return start
    candidates: list[int] = []
    for i in reversed(range(_end_of_settings(head, start, profile), start)):
        record = head[i]
        if profile.is_names(record) and not RULE.fullmatch(record.text):
            candidates.append(i)
        elif candidates and (record.is_blank or len(record.cells) != profile.width):
            break
        elif not candidates and _is_sparse_row(record, profile):
            start = i
    candidates = [i for i in candidates if _may_head(head, i, start, profile)]
    if not candidates:
        return start
    best = max(candidates, key=lambda i: (*_merit(head[i], profile), -i))
    # Wavelengths may stand above a row of their units.
    is_better_above = best > 0 and _merit(head[best - 1], profile) > _merit(head[best], profile)
    return best - 1 if is_better_above and is_axis(head, best - 1, profile) else best


def _fills(record: Record, profile: Profile) -> bool:
    """Tell the header of a table without numbers from a title or a comment."""
    is_wide = len(record.cells) >= profile.width - 1 and 2 * record.filled > profile.width
    return is_wide and not record.cells[0].startswith("# ")


def _first_row(head: list[Record], profile: Profile) -> int | None:
    """Return the index of the first row of data, passing over the lines of a preamble that look like rows."""
    own = [i for i, record in enumerate(head) if record.line > profile.after]
    first_typical = next((i for i in own if profile.is_typical(head[i])), 0)
    # No row above a header is typical of the table, so whatever is above that header is the preamble.
    headers = [i for i in range(own[0], first_typical) if _heads_rows(head, i, profile)]
    begin = headers[-1] if headers else own[0]
    rows = (i for i in range(begin, len(head)) if profile.is_data(head[i]))
    return next((i for i in rows if not _is_detail(head, i, profile)), None)


def _heads_rows(head: list[Record], i: int, profile: Profile) -> bool:
    """Whether a line is nothing but names, with a row of data close below it."""
    record = head[i]
    if record.is_comment or "number" in record.kinds or not profile.is_names(record):
        return False
    return any(profile.is_data(below) for below in head[i + 1 : i + 1 + UNDER_HEADER])


def _is_detail(head: list[Record], i: int, profile: Profile) -> bool:
    """Tell a line such as "Rows exported, 150" from data: the header is still to come."""
    nearby = range(i + 1, min(i + NEARBY, len(head)))
    header = next((k for k in nearby if _heads_rows(head, k, profile)), None)
    if header is not None:
        is_fuller = head[header].filled > head[i].filled + 1
        is_new = all(head[header].cells != record.cells for record in head[:header])
        has_more_below = header - i < len(head) - header - 1
        return is_fuller or (head[header - 1].is_blank and is_new and has_more_below)
    much_fuller = next((k for k in nearby if head[k].filled > 2 * head[i].filled), None)
    return much_fuller is not None and is_axis(head, much_fuller, profile)


def _end_of_settings(head: list[Record], start: int, profile: Profile) -> int:
    """Return the index below a list of settings. One such line alone may be a header, as "nm, 1" is."""
    settings = [i for i in range(start) if profile.is_setting(head[i])]
    if len(settings) < 2:
        return 0
    # Settings whose values are words may follow. Only a header touches the rows, or the units above them.
    return max(settings[-1] + 1, start - 2) if profile.width == 2 else settings[-1] + 1


def _may_head(head: list[Record], i: int, start: int, profile: Profile) -> bool:
    """A sentence can split into as many words as there are columns, but seldom into exactly as many."""
    cells = header_cells(head[i], profile.width)
    if head[i].is_comment:
        between = head[i + 1 : start]
        return len(cells) == profile.width and not any(_is_rival(record) for record in between)
    surplus = sum(bool(cell.strip()) for cell in cells[profile.widest :])
    is_only_line_above = i == 0 and start == 1
    return surplus <= 1 or (is_only_line_above and len(cells) < 2 * profile.widest)


def _is_rival(record: Record) -> bool:
    """Whether a line is a comment that splits into fields too, as every sentence does between blanks."""
    return record.is_comment and record.filled > 1 and not RULE.fullmatch(record.text.lstrip("#"))


def _merit(record: Record, profile: Profile) -> tuple[bool, bool, int]:
    """Rank a candidate for the header. Units and group names repeat themselves; column names do not."""
    cells = header_cells(record, profile.width)
    fits = not any(cell.strip() for cell in cells[profile.widest :])
    # The corner is left out of the count, as a header often has it blank or lacks it.
    if len(cells) >= profile.width > 1:
        cells = cells[1:]
    distinct = {cell.strip() for cell in cells} - {""}
    return not record.is_comment, fits, len(distinct)


def _is_sparse_row(record: Record, profile: Profile) -> bool:
    """Tell a row of data with most values missing from a title."""
    if record.is_comment or record.is_keyed:
        return False
    if len(record.cells) != profile.width or record.count("word", profile.numeric):
        return False
    spelled_out = any(record.cells[j].strip() for j in profile.numeric)
    return spelled_out and not RULE.fullmatch(record.text)


def _is_header(head: list[Record], top: int, profile: Profile) -> bool:
    record = head[top]
    only_words = "word" in record.kinds and "number" not in record.kinds
    if not profile.numeric or (only_words and not _is_sparse_row(record, profile)):
        return True
    return profile.is_names(record) or is_axis(head, top, profile)


def _names(head: list[Record], top: int, profile: Profile) -> list[str]:
    names = header_cells(head[top], profile.width)
    while len(names) > profile.width and not names[-1].strip():
        names = names[:-1]
    spelled = [name for name in names if name.strip()]
    if len(spelled) == profile.widest < len(names):  # the separator is doubled, to align the names
        return spelled
    rows = [record for record in head[top + 1 :] if len(record.cells) == profile.width]
    # R leaves out the name of the row names; a separator at the end of each row looks alike.
    has_corner = not names[0].strip()
    if len(names) == profile.width - 1 and not has_corner and any(row.cells[-1].strip() for row in rows):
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

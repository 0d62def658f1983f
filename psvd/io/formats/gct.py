"""The Broad Institute's GCT: a tab-separated table whose second line states its layout."""

import re
from dataclasses import replace

from psvd.io.contents import Contents, StoredTable
from psvd.io.formats.delimited import read_text
from psvd.io.options import Options
from psvd.io.reading import Role

# The version; then the rows and samples; and in version 1.3, the annotation columns and annotation rows.
OPENING = re.compile(
    rb"(?:\xef\xbb\xbf)?#1\.[23][\t ]*[\r\n]+"
    rb"(?P<rows>\d{1,9})[\t ]+(?P<samples>\d{1,9})"
    rb"(?:[\t ]+\d{1,9}[\t ]+(?P<annotations>\d{1,9}))?[\t ]*[\r\n]"
)
LINES_ABOVE_HEADER = 2


def is_gct(data: bytes) -> bool:
    return bool(OPENING.match(data))


def read(data: bytes, options: Options) -> Contents:
    """Read the table, and say which of its rows and columns are annotations."""
    stated = OPENING.match(data)
    assert stated
    if options.skip not in (None, LINES_ABOVE_HEADER) or options.header is False:
        return read_text(data, options)
    options = replace(options, separator=options.separator or "\t", skip=LINES_ABOVE_HEADER, header=True)
    stored = read_text(data, options)
    assert isinstance(stored, StoredTable)
    named = [j for j, name in enumerate(stored.table.names) if name.strip()]
    first_sample = max(named, default=0) + 1 - int(stated["samples"])
    annotation_rows = int(stated["annotations"] or 0)
    if first_sample < 1 or annotation_rows >= len(stored.table.values):
        note = "The sizes on line 2 do not fit the table, so its layout was guessed."
        return replace(stored, notes=[*stored.notes, note])
    roles: dict[int, Role] = dict.fromkeys(range(first_sample), "label")
    roles[0] = "name"
    roles.update(dict.fromkeys(range(first_sample, max(named) + 1), "variable"))
    return replace(stored, above=[], roles=roles, annotation_rows=annotation_rows, samples_in_columns=True)

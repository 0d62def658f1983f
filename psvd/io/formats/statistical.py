"""The files of SPSS (sav, zsav, por), Stata (dta) and SAS (sas7bdat, xpt), through ReadStat."""

import io
import re
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import pandas as pd
import pyreadstat

from psvd.io import limits
from psvd.io.contents import Contents
from psvd.io.errors import unsupported, wrong_encoding
from psvd.io.formats import signatures
from psvd.io.formats.value_labels import with_value_labels
from psvd.io.options import Options
from psvd.io.reading import Reading
from psvd.io.table.columns import from_frame

READERS: list[tuple[bytes, str, Callable[..., Any]]] = [
    (signatures.SPSS, "spss", pyreadstat.read_sav),
    (signatures.SPSS_PORTABLE, "spss", pyreadstat.read_por),
    (signatures.STATA, "stata", pyreadstat.read_dta),
    (signatures.SAS, "sas", pyreadstat.read_sas7bdat),
    (signatures.SAS_TRANSPORT, "sas", pyreadstat.read_xport),
]
UNSUPPORTED = re.compile(r"not supported|unsupported", re.IGNORECASE)
WRONG_ENCODING = re.compile(r"encoding|character set|codec", re.IGNORECASE)
FALLBACK_ENCODING = "cp1252"  # of files from before Unicode, which seldom say what they are in


def read(data: bytes, options: Options) -> Contents:
    """Read the table. Values that the file declares to be missing are NaN."""
    kind, reader = next((kind, reader) for sign, kind, reader in READERS if signatures.matches(sign, data))
    frame, metadata, encoding = _load_in_any_encoding(reader, data, options.encoding)
    codebooks = {}
    for j, name in enumerate(frame.columns):
        codebook = metadata.variable_value_labels.get(name)
        if codebook and frame[name].dtype.kind in "iuf":
            # Stata's missing values .a to .z may have labels too.
            codebooks[j] = {code: word for code, word in codebook.items() if not isinstance(code, str)}
        elif codebook:
            frame[name] = frame[name].map(lambda code, words=codebook: words.get(code, code))
    stored = from_frame(frame, Reading(kind, encoding=encoding), options)
    if encoding:
        note = f"Read the text as {encoding}; if names look garbled, set encoding."
        stored = replace(stored, notes=[note, *stored.notes])
    return with_value_labels(stored, {j: codebook for j, codebook in codebooks.items() if codebook})


def _load_in_any_encoding(
    reader: Callable[..., Any], data: bytes, encoding: str | None
) -> tuple[pd.DataFrame, Any, str | None]:
    if reader is pyreadstat.read_por:  # it carries its own table of characters
        encoding = None
    try:
        return *_load(reader, data, encoding), encoding
    except (pyreadstat.ReadstatError, UnicodeError) as error:
        if not encoding and WRONG_ENCODING.search(str(error)):
            return *_load(reader, data, FALLBACK_ENCODING), FALLBACK_ENCODING
        if encoding and WRONG_ENCODING.search(str(error)):
            raise wrong_encoding(encoding) from error
        if UNSUPPORTED.search(str(error)):
            raise unsupported("file", str(error), "save the table as CSV") from error
        raise


def _load(reader: Callable[..., Any], data: bytes, encoding: str | None) -> tuple[pd.DataFrame, Any]:
    chosen = {"encoding": encoding} if encoding else {}
    _, declared = reader(io.BytesIO(data), metadataonly=True, **chosen)
    limits.check_table(declared.number_rows or 0, declared.number_columns)
    frame, metadata = reader(io.BytesIO(data), **chosen)
    return frame.infer_objects(), metadata  # whole numbers with gaps come as objects

"""Tell the format of a file by its content, and hand it to the right reader."""

import re
from dataclasses import replace

from psvd.io import limits
from psvd.io.contents import Contents
from psvd.io.errors import ReadError, parsing
from psvd.io.formats import archives, gct, idx, images, npy
from psvd.io.formats.delimited import read_text
from psvd.io.isolation import read_isolated
from psvd.io.options import Options
from psvd.io.source import File
from psvd.wording import choice_notes, listing

# Signature, module and name of the formats whose parsers run in a worker.
NATIVE = [
    (rb"PAR1.{0,60}?[\0-\x08\x15]", "psvd.io.formats.parquet", "Parquet file"),
    (rb"MATLAB \d.{116}[\0-\2]{2}(IM|MI)", "psvd.io.formats.matlab", "MATLAB file"),
    (rb"\x89HDF\r\n\x1a\n", "psvd.io.formats.hdf5", "HDF5 file"),
    (rb"(?i)%%MatrixMarket", "psvd.io.formats.matrix_market", "Matrix Market file"),
    (rb"\xd0\xcf\x11\xe0", "psvd.io.formats.spreadsheet", "Excel file"),
]
REFUSED = [
    (rb"\x80[\2-\5]", "a Python pickle, which can run code when it is opened", "npy or Parquet"),
    (rb"%PDF-|%!PS", "a PDF or PostScript document", "CSV, or as PNG if it is a picture"),
    (rb"RD[XAB][23]\n|X\n\0\0\0", "an R data file", "CSV with write.csv"),
    (rb"SQLite format 3", "an SQLite database", "CSV"),
    (rb"ARROW1\0|FEA1", "a Feather file", "Parquet"),
    (rb"\$FL[23]@|<stata_dta>", "an SPSS or Stata file", "CSV"),
    (rb"\0\0\0.ftyp", "a HEIC or AVIF picture, or a video", "JPEG or PNG"),
    (rb"7z\xbc\xaf|Rar!\x1a|\x28\xb5\x2f\xfd", "a 7z, RAR or Zstandard archive", "zip or gzip"),
]
WORKBOOK_PARTS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}
DOCUMENTATION = re.compile(r"(?i)(^|/)(readme|licen[cs]e|index$|metadata)|\.(names|md|pdf|docx?|html?|json)$")
WITHIN = " :: "  # between a member of an archive and one of that member's own sheets


def read_files(files: list[File], options: Options, depth: int = 0) -> Contents:
    """Read one file, or choose among several: the pictures together, or else the largest."""
    if depth > limits.NESTING:
        raise ReadError(f"The file is packed more than {limits.NESTING} times over; unpack it first.")
    if len(files) == 1:
        return _read_file(files[0].data, options, depth)
    pictures = [file for file in files if images.is_image(file.data)]
    if len(pictures) > 1 and 2 * len(pictures) >= len(files) and options.sheet is None:
        contents = images.read_pictures(pictures, options)
        if others := [file.name for file in files if not images.is_image(file.data)]:
            contents.closing_notes.append(f"Left out {listing(others)} (not pictures).")
        return contents
    return _read_member(files, options, depth)


def _read_member(files: list[File], options: Options, depth: int) -> Contents:
    members = {file.name or f"file {k + 1}": file.data for k, file in enumerate(files)}
    if len(members) < len(files):
        raise ReadError("Several of the files have the same name; rename them, or give one at a time.")
    ranks = {n: (not DOCUMENTATION.search(n), not images.is_image(d), len(d)) for n, d in members.items()}
    wanted, _, inner = (options.sheet or "").partition(WITHIN)
    member = replace(options, sheet=wanted or None).choose_sheet(
        list(members), max(ranks, key=ranks.__getitem__)
    )
    contents = _read_file(members[member], replace(options, sheet=inner or None), depth)
    own = [member + WITHIN + sheet for sheet in contents.reading.sheets] or [member]
    reading = replace(
        contents.reading,
        sheet=member + WITHIN + contents.reading.sheet if contents.reading.sheet else member,
        sheets=tuple(sheet for name in members for sheet in (own if name == member else [name])),
    )
    return replace(
        contents,
        notes=choice_notes("file", member, list(members)) + contents.notes,
        reading=reading,
        siblings=tuple(File(*pair) for pair in members.items()),
    )


def _read_file(data: bytes, options: Options, depth: int) -> Contents:
    if not data:
        raise ReadError("The file is empty; check that it was saved or downloaded whole.")
    if archives.is_zip(data):
        return _read_zip(data, options, depth)
    if (files := archives.unpack(data)) is not None:
        return read_files(files, options, depth + 1)
    for signature, module, kind in NATIVE:
        if re.match(signature, data[:200], re.DOTALL):
            return read_isolated(module, kind, data, options)
    for signature, kind, remedy in REFUSED:
        if re.match(signature, data[:200], re.DOTALL):
            raise ReadError(f"This is {kind}; psvd does not read it, so save the data as {remedy}.")
    if data.startswith(npy.SIGNATURE):
        with parsing("NumPy file"):
            return npy.read_npy(data, options)
    if idx.is_idx(data):
        return idx.read(data, options)
    if images.is_image(data):
        return images.read_photo(data, options)
    try:
        return gct.read(data, options) if gct.is_gct(data) else read_text(data, options)
    except MemoryError as error:
        raise ReadError("The table needs more memory than there is; save a part of it.") from error


def _read_zip(data: bytes, options: Options, depth: int) -> Contents:
    """Workbooks and npz files are zip archives too."""
    with parsing("zip archive"):
        archive = archives.open_zip(data)
        names = archive.namelist()
    if WORKBOOK_PARTS.intersection(names):
        return read_isolated("psvd.io.formats.spreadsheet", "workbook", data, options)
    if {"word/document.xml", "ppt/presentation.xml", "Index/Document.iwa"}.intersection(names):
        raise ReadError("This is a Word, PowerPoint or Numbers document; save the table as xlsx or CSV.")
    if names and all(name.endswith(".npy") for name in names):
        with parsing("NumPy file"):
            return npy.read_npz(archive, options)
    return read_files(archives.zip_files(archive), options, depth + 1)

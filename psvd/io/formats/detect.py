"""Tell the format of a file by its content, and hand it to the right reader."""

import re
from dataclasses import replace
from importlib import import_module

from psvd.io import limits
from psvd.io.contents import Contents
from psvd.io.errors import ReadError, parsing
from psvd.io.formats import archives, gct, idx, images, npy, signatures, tenx
from psvd.io.formats.delimited import read_text
from psvd.io.formats.side_files import side_file_names
from psvd.io.isolation import read_isolated
from psvd.io.options import Options
from psvd.io.source import File
from psvd.io.text.encoding import opening
from psvd.wording import choice_notes, listing

WORKBOOK_PARTS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}
DOCUMENT_PARTS = {"word/document.xml", "ppt/presentation.xml", "Index/Document.iwa"}
OPEN_DOCUMENT = re.compile(rb"opendocument\.(text|presentation|graphics)")
DOCUMENTATION = re.compile(r"(?i)(^|/)(readme|licen[cs]e|index$|metadata)|\.(names|md|pdf|docx?|html?)$")
WITHIN = " :: "  # between a member of an archive and one of that member's own sheets


def read_files(files: list[File], options: Options, depth: int = 0) -> Contents:
    """Read one file, or choose among several: the pictures together, or else the largest."""
    if depth > limits.NESTING:
        raise ReadError(f"The file is packed more than {limits.NESTING} times over; unpack it first.")
    if len(files) == 1:
        file = files[0]
        return tenx.with_names(_read_file(file.data, options, depth), file.name, dict(file.side_files))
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
    side_files = {side for name in members for side in side_file_names(name)} & members.keys()
    choices = [name for name in members if name not in side_files or name == options.sheet]
    likeliest = max(choices, key=lambda name: _likelihood(name, members[name]))
    wanted, _, inner = (options.sheet or "").partition(WITHIN)
    member = replace(options, sheet=wanted or None).choose_sheet(choices, likeliest)
    contents = _read_file(members[member], replace(options, sheet=inner or None), depth)
    contents = tenx.with_names(contents, member, members)
    own = [member + WITHIN + sheet for sheet in contents.reading.sheets] or [member]
    reading = replace(
        contents.reading,
        sheet=member + WITHIN + contents.reading.sheet if contents.reading.sheet else member,
        sheets=tuple(sheet for name in choices for sheet in (own if name == member else [name])),
    )
    return replace(
        contents,
        notes=choice_notes("file", member, choices) + contents.notes,
        reading=reading,
        siblings=tuple(File(name, members[name]) for name in choices),
    )


def _likelihood(name: str, data: bytes) -> tuple[bool, bool, bool, int]:
    """Rank a file as the data. JSON beside other files more often describes them."""
    is_json = name.lower().endswith(".json")
    return not DOCUMENTATION.search(name), not is_json, not images.is_image(data), len(data)


def _read_file(data: bytes, options: Options, depth: int) -> Contents:
    if not data:
        raise ReadError("The file is empty; check that it was saved or downloaded whole.")
    if archives.is_zip(data):
        return _read_zip(data, options, depth)
    if (files := archives.unpack(data)) is not None:
        return read_files(files, options, depth + 1)
    if found := signatures.find(signatures.BINARY, data):
        return _read_as(found, data, options)
    for signature, kind, remedy in signatures.UNSUPPORTED:
        if signatures.matches(signature, data):
            raise ReadError(f"This is {kind}; psvd does not read it, so save the data as {remedy}.")
    if data.startswith(npy.SIGNATURE):
        with parsing("NumPy file"):
            return npy.read_npy(data, options)
    if idx.is_idx(data):
        return idx.read(data, options)
    if images.is_image(data):
        return images.read_photo(data, options)
    if found := signatures.find(signatures.TEXT, opening(data, signatures.OPENING_BYTES // 2)):
        return _read_as(found, data, options)
    try:
        return gct.read(data, options) if gct.is_gct(data) else read_text(data, options)
    except MemoryError as error:
        raise ReadError("The table needs more memory than there is; save a part of it.") from error


def _read_as(found: signatures.Format, data: bytes, options: Options) -> Contents:
    module = f"{__package__}.{found.module}"
    if found.is_isolated:
        return read_isolated(module, found.kind, data, options)
    reader = import_module(module)
    with parsing(found.kind):
        return reader.read(data, options)


def _read_zip(data: bytes, options: Options, depth: int) -> Contents:
    """Workbooks and npz files are zip archives too."""
    with parsing("zip archive"):
        archive = archives.open_zip(data)
        names = archive.namelist()
    if DOCUMENT_PARTS.intersection(names) or OPEN_DOCUMENT.search(data[:200]):
        raise ReadError("This is a Word, PowerPoint or Numbers document; save the table as xlsx or CSV.")
    if WORKBOOK_PARTS.intersection(names):
        return read_isolated("psvd.io.formats.spreadsheet", "workbook", data, options)
    if names and all(name.endswith(".npy") for name in names):
        with parsing("NumPy file"):
            return npy.read_npz(archive, options)
    return read_files(archives.zip_files(archive), options, depth + 1)

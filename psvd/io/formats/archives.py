"""Unpack gzip, bzip2, xz, Zstandard, zip and tar in memory, within the limits. Nothing is written to disk."""

import bz2
import gzip
import io
import lzma
import re
import tarfile
import unicodedata
import zipfile
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import pyarrow as pa

from psvd.io import limits
from psvd.io.errors import ReadError, parsing
from psvd.io.source import HIDDEN, File
from psvd.io.text.encoding import decode_name

COMPRESSIONS: list[tuple[bytes, str, Callable[[io.BytesIO], Any]]] = [
    (rb"\x1f\x8b", "gzip file", gzip.open),
    (rb"BZh[1-9]1AY", "bzip2 file", bz2.open),
    (rb"\xfd7zXZ", "xz file", lzma.open),
    (rb"\x28\xb5\x2f\xfd", "Zstandard file", lambda stream: pa.CompressedInputStream(stream, "zstd")),
]
ENCRYPTED = 0x1  # the flags of a member of a zip
NAMED_IN_UTF8 = 0x800
PIECE = 1 << 20
TRUSTED_BYTES = 1 << 28


def unpack(data: bytes) -> list[File] | None:
    """Return what a compressed file or a tar archive holds, or None if it is neither."""
    for signature, kind, opener in COMPRESSIONS:
        if re.match(signature, data):
            with parsing(kind):
                return [File("", _expand(opener, data))]
    if data[257:263] in (b"ustar\0", b"ustar ") and b"\0" in data[:257]:
        with parsing("tar archive"):
            return _tar_files(data)
    return None


def _expand(opener: Callable[[io.BytesIO], Any], data: bytes) -> bytes:
    """These formats declare no size that can be trusted, so a large one is measured before it is kept."""
    stream = opener(io.BytesIO(data))
    pieces = []
    size = 0
    while piece := stream.read(PIECE):
        size += len(piece)
        limits.check_unpacked(size)
        if size <= TRUSTED_BYTES:
            pieces.append(piece)
    return b"".join(pieces) if size <= TRUSTED_BYTES else opener(io.BytesIO(data)).read(size)


def is_zip(data: bytes) -> bool:
    return data.startswith((b"PK\3\4", b"PK\5\6"))


def open_zip(data: bytes) -> zipfile.ZipFile:
    archive = zipfile.ZipFile(io.BytesIO(data))
    members = archive.infolist()
    limits.check_count(len(members), limits.MEMBERS, "files")
    limits.check_unpacked(sum(member.file_size for member in members))
    if any(member.flag_bits & ENCRYPTED for member in members):
        raise ReadError("The archive is protected by a password; unpack it first.")
    return archive


def zip_files(archive: zipfile.ZipFile) -> list[File]:
    with parsing("zip archive"):
        members = [m for m in archive.infolist() if m.file_size and not HIDDEN.search(m.filename)]
        # Asking for the declared size keeps a member that lies about it from expanding further.
        return _some([File(_zip_name(m), archive.open(m).read(m.file_size)) for m in members])


def _zip_name(member: zipfile.ZipInfo) -> str:
    """macOS writes names in UTF-8 without the flag that says so, and each accent apart from its letter."""
    name = member.filename
    if not member.flag_bits & NAMED_IN_UTF8:
        with suppress(UnicodeError):  # newer Pythons may have found the name in an extra field
            name = decode_name(name.encode("cp437"), default="cp437")
    return unicodedata.normalize("NFC", name)


def _tar_files(data: bytes) -> list[File]:
    files = []
    size = 0
    with tarfile.open(fileobj=io.BytesIO(data), mode="r:", encoding="utf-8") as archive:
        for count, member in enumerate(archive, 1):
            limits.check_count(count, limits.MEMBERS, "files")
            if member.isfile() and member.size and not HIDDEN.search(member.name):
                size += member.size
                limits.check_unpacked(size)
                stream = archive.extractfile(member)
                assert stream
                name = decode_name(member.name.encode(errors="surrogateescape"), default="cp1252")
                files.append(File(unicodedata.normalize("NFC", name), stream.read()))
    return _some(files)


def _some(files: list[File]) -> list[File]:
    if not files:
        raise ReadError("The archive holds no files with anything in them; pack it again.")
    return files

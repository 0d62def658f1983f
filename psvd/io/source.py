"""Turn what the caller gave into named bytes. No other module of the reader touches the file system."""

import io
import os
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import IO, NamedTuple

from psvd.io import limits
from psvd.io.errors import ReadError

HALVED_FROM = 1 << 24  # bytes

Single = str | os.PathLike[str] | bytes | bytearray | memoryview | IO[bytes]


class File(NamedTuple):
    name: str  # for display only; in a set of pictures its folder is the class
    data: bytes


def load(source: object) -> list[File]:
    is_list = isinstance(source, list | tuple) and not _is_pair(source)
    files, size = [], 0
    for item in source if is_list else [source]:  # type: ignore[attr-defined]
        files.append(_load_one(item))
        size += len(files[-1].data)
        limits.check_upload(size)
    if not files:
        raise ReadError("The list of files is empty; give at least one.")
    return files


def _is_pair(item: object) -> bool:
    return isinstance(item, list | tuple) and len(item) == 2 and _is_named_bytes(*item)


def _is_named_bytes(name: object, data: object) -> bool:
    return isinstance(name, str) and isinstance(data, bytes | bytearray | memoryview)


def _load_one(item: object) -> File:
    if isinstance(item, list | tuple) and _is_pair(item):
        return File(item[0], bytes(item[1]))
    if isinstance(item, bytes | bytearray | memoryview):
        return File("", bytes(item))
    if isinstance(item, str | os.PathLike):
        return _load_path(Path(item))
    if hasattr(item, "read"):
        return _load_stream(item)  # type: ignore[arg-type]
    raise ReadError(f"A {type(item).__name__} is not a file; give a path, bytes or a binary file object.")


def _load_path(path: Path) -> File:
    try:
        if path.is_dir():
            raise ReadError(f'"{path}" is a folder; give a file, a list of files or a zip of the folder.')
        limits.check_upload(size := path.stat().st_size)
        if size >= HALVED_FROM and (data := _read_in_halves(path, size)):
            return File(path.as_posix(), data)
        with path.open("rb") as stream:
            return File(path.as_posix(), _read_within_limit(stream))
    except ReadError:
        raise
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or "not a valid path"
        raise ReadError(f'Cannot open "{str(path)[:200]}" ({reason}); check the path.') from error


def _read_in_halves(path: Path, size: int) -> bytes | None:
    """Two threads share the cost, which is mostly that of fresh memory. Give None if the size has changed."""
    buffer = io.BytesIO(bytes(size))  # the one way to fill bytes in place

    def fill(start: int, end: int) -> bool:
        with path.open("rb") as stream, buffer.getbuffer()[start:end] as half:
            stream.seek(start)
            return stream.readinto(half) == end - start

    with ThreadPoolExecutor(2) as pool:
        is_whole = all(pool.map(fill, (0, size // 2), (size // 2, size)))
    return buffer.getvalue() if is_whole and path.stat().st_size == size else None


def _load_stream(stream: IO[bytes]) -> File:
    name = getattr(stream, "name", "")
    try:
        if getattr(stream, "seekable", bool)():
            stream.seek(0)  # an upload is read again each time an override changes
        data = _read_within_limit(stream)
    except (OSError, ValueError, TypeError) as error:
        raise ReadError('The file object gives no bytes; open the file with mode "rb".') from error
    return File(name if isinstance(name, str) else "", data)


def _read_within_limit(stream: IO[bytes]) -> bytes:
    """Stop just past the limit, as a pipe does not tell its size and may never end."""
    pieces, size = [], 0
    while size <= limits.UPLOAD_BYTES and (piece := stream.read(1 << 28)):
        pieces.append(piece)
        size += len(piece)
    return b"".join(pieces)

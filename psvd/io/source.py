"""Turn what the caller gave into named bytes. No other module of the reader touches the file system."""

import os
import re
from pathlib import Path
from typing import IO, NamedTuple

from psvd.io import limits
from psvd.io.errors import ReadError
from psvd.io.formats.side_files import side_file_names

HIDDEN = re.compile(r"(^|/)(__MACOSX/|\.[^./]|Thumbs\.db$|desktop\.ini$)")

Single = str | os.PathLike[str] | bytes | bytearray | memoryview | IO[bytes]


class File(NamedTuple):
    name: str  # for display only; in a set of pictures its folder is the class
    data: bytes
    side_files: tuple[tuple[str, bytes], ...] = ()  # those that lie beside a path and belong to it


def load(source: object) -> list[File]:
    is_list = isinstance(source, list | tuple) and not _is_pair(source)
    files = []
    size = 0
    for item in source if is_list else [source]:  # type: ignore[attr-defined]
        for single in _folder(Path(item)) if _is_folder(item) else [item]:
            files.append(_load_one(single))
            size += len(files[-1].data)
            limits.check_upload(size)
    if not files:
        raise ReadError("The list of files is empty; give at least one.")
    return files


def _is_folder(item: object) -> bool:
    return isinstance(item, str | os.PathLike) and item != "" and os.path.isdir(item)  # noqa: PTH112 (never raises)


def _folder(folder: Path) -> list[Path]:
    """List the files of a folder and its subfolders, as a zip of it would hold them."""
    found = []
    for parent, subfolders, names in os.walk(folder):
        subfolders[:] = [name for name in subfolders if not HIDDEN.search(name + "/")]
        paths = [Path(parent, name) for name in names if not HIDDEN.search(name)]
        found += [path for path in paths if path.is_file() and path.stat().st_size]
        limits.check_count(len(found), limits.MEMBERS, "files")
    if not found:
        raise ReadError(f'The folder "{folder}" holds no files; give a file, or a folder of files.')
    return sorted(found)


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
        limits.check_upload(path.stat().st_size)
        with path.open("rb") as stream:
            data = _read_within_limit(stream)
        sides = [_load_path(Path(name)) for name in side_file_names(path.as_posix()) if Path(name).is_file()]
        return File(path.as_posix(), data, tuple((side.name, side.data) for side in sides))
    except ReadError:
        raise
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or "not a valid path"
        raise ReadError(f'Cannot open "{str(path)[:200]}" ({reason}); check the path.') from error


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
    pieces = []
    size = 0
    while size <= limits.UPLOAD_BYTES and (piece := stream.read(1 << 28)):
        pieces.append(piece)
        size += len(piece)
    return b"".join(pieces)

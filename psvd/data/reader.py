"""Read a file as people really save it: from bytes to its contents, and from those to a Dataset."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import PurePosixPath

from psvd.data.dataset import Dataset
from psvd.data.shaping.assemble import assemble
from psvd.data.shaping.overrides import Shaping
from psvd.io.formats.detect import read_files
from psvd.io.options import Options
from psvd.io.reading import Role
from psvd.io.source import Single, load


def read(
    source: Single | Sequence[Single | tuple[str, bytes]],
    *,
    name: str | None = None,
    encoding: str | None = None,
    separator: str | None = None,
    decimal: str | None = None,
    skip: int | None = None,
    header: bool | None = None,
    sheet: str | None = None,
    roles: Mapping[str, Role] | None = None,
    transpose: bool = False,
    colour: bool = False,
    max_side: int | None = None,
) -> Dataset:
    """Read a table, an array or pictures, telling the format by its content.

    Whatever is left at None is guessed. `Dataset.notes` tells each guess in words, and `Dataset.reading`
    holds the values that, passed back, give the same Dataset.

    Args:
        source: A path, bytes, a binary file object, or a list of those or of (name, bytes) pairs.
            A str is always a path. Bytes never lead to a path being opened.
        name: What to call the data, in place of the file's name.
        encoding: The encoding of text, such as "cp1252".
        separator: The character between fields; " " stands for any run of blanks.
        decimal: The decimal mark, "." or ",".
        skip: The number of lines above the header, or above the numbers if there is no header.
        header: Whether the first row holds the column names.
        sheet: The name of a sheet, an array, an AnnData layer or a member of an archive.
        roles: "variable", "label", "name" or "ignore" for some columns, named as after transposing.
        transpose: Whether the samples are the file's columns.
        colour: Whether to keep a photo's red, green and blue, side by side.
        max_side: The longest side, in pixels, to reduce pictures to.

    Raises:
        ReadError: A ValueError whose one line names the cause and the remedy.
    """
    options = Options(encoding, separator, decimal, skip, header, sheet, colour, max_side)
    shaping = Shaping(roles or {}, bool(transpose))
    files = load(source)
    own_name = (
        PurePosixPath(files[0].name.replace("\\", "/")).name if len(files) == 1 else f"{len(files)} files"
    )
    return replace(assemble(read_files(files, options), shaping), name=name or own_name or "data")

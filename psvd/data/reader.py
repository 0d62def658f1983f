"""Read a file as people really save it: from bytes to its contents, and from those to a Dataset."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import PurePosixPath
from typing import Any

import pandas as pd

from psvd.data.dataset import Dataset
from psvd.data.shaping.assemble import assemble
from psvd.data.shaping.overrides import checked
from psvd.io.formats.detect import read_files
from psvd.io.options import Options
from psvd.io.reading import Reading, Role
from psvd.io.source import File, Single, load
from psvd.io.table.columns import from_frame


def read(
    source: Single | Sequence[Single | tuple[str, bytes]] | pd.DataFrame,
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
    file_roles: Mapping[str, Role] | None = None,
    keep_columns: Sequence[str] | None = None,
    drop_rows: Sequence[str] | None = None,
    drop_where: Mapping[str, Any] | None = None,
    label_rows: int | None = None,
    header_rows: int | None = None,
    table: int | None = None,
    pivot: Mapping[str, Any] | None = None,
    stack: bool | str = False,
    below_limit: float | None = None,
    missing_values: Sequence[float] | None = None,
    colour: bool = False,
    max_side: int | None = None,
) -> Dataset:
    r"""Read a table, an array or pictures, telling the format by its content.

    Whatever is left at None is guessed. In the names of rows and columns, ``*`` stands for any text.

    Parameters
    ----------
    source : path, bytes, binary file, DataFrame, or list
        A list holds several files, or (name, bytes) pairs. A str is always the path of a file or a folder.
    name : str, optional
        What to call the data, in place of the file's name.
    encoding : str, optional
        The encoding of text, such as "cp1252".
    separator : str, optional
        The character between fields; " " stands for any run of blanks.
    decimal : {".", ","}, optional
        The decimal mark.
    skip : int, optional
        The number of lines above the header, or above the numbers if there is no header.
    header : bool, optional
        Whether the first row holds the column names.
    sheet : str, optional
        The name of a sheet, an array, an AnnData layer or a member of an archive.
    roles : dict, optional
        "variable", "label", "name" or "ignore" for some columns, named as after transposing.
        A name that fits none of those reaches the file's own columns.
    transpose : bool
        Whether the samples are the file's columns.
    file_roles : dict, optional
        The roles of the file's own columns. In transposing, a "variable" becomes a sample, and the
        column with the role "name" names the variables.
    keep_columns : list of str, optional
        The file's columns that hold the data. Its other columns of measurements are left out.
    drop_rows : list of str, optional
        The names of the file's rows to leave out.
    drop_where : dict, optional
        Leave out the rows in which a column has one of some values, as in ``{"Reverse": "+"}``.
    label_rows : int, optional
        How many rows below the header describe the columns. Transposing makes them labels.
    header_rows : int, optional
        How many header rows to join into the column names.
    table : int, optional
        Which of several tables that stand below one another to read, from 1.
    pivot : dict, optional
        The columns of a long table that hold its "rows" (one or a list), "columns" and "values".
        Pairs that the table lacks are missing; with ``"absent": "zero"`` they are zeros, and X is sparse.
    stack : bool or str
        Make one row of each file. A str names the column to take from each.
    below_limit : float, optional
        The share of the detection limit that a value such as "<0.5" stands for. The default is 0.5.
    missing_values : list of float, optional
        Numbers that mean "missing", such as -999.
    colour : bool
        Whether to keep a photo's red, green and blue, side by side.
    max_side : int, optional
        The longest side, in pixels, to reduce pictures to.

    Returns
    -------
    Dataset
        Its `notes` tell each guess in words. Its `doubts` ask about signs of a wrong reading, each with the
        overrides that mend it. Its `reading` holds the overrides that, passed back, give the same Dataset.

    Raises
    ------
    psvd.io.ReadError
        A ValueError whose one line names the cause and the remedy.

    Examples
    --------
    >>> import psvd
    >>> counts = b"gene,a.bam,b.bam,c.bam\nAbc1,10,15,12\nDef2,70,81,90\n"
    >>> data = psvd.read(counts)
    >>> data.columns
    ['a.bam', 'b.bam', 'c.bam']
    >>> data.doubts[0].remedy
    {'transpose': True}
    >>> psvd.read(counts, **data.doubts[0].remedy).columns
    ['Abc1', 'Def2']
    """
    options = Options(encoding, separator, decimal, skip, header, sheet, colour, max_side)
    shaping = checked(
        roles=roles,
        transpose=transpose,
        file_roles=file_roles,
        keep_columns=keep_columns,
        drop_rows=drop_rows,
        drop_where=drop_where,
        label_rows=label_rows,
        header_rows=header_rows,
        table=table,
        pivot=pivot,
        stack=stack,
        below_limit=below_limit,
        missing_values=missing_values,
    )
    if isinstance(source, pd.DataFrame):
        data = assemble(from_frame(source, Reading("DataFrame"), options), options, shaping)
        return replace(data, name=name or "data")
    files = load(source)
    return replace(assemble(read_files(files, options), options, shaping), name=name or _name_of(files))


def _name_of(files: list[File]) -> str:
    if len(files) > 1:
        return f"{len(files)} files"
    return PurePosixPath(files[0].name.replace("\\", "/")).name or "data"

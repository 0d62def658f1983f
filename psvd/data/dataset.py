"""A matrix of numbers together with what its rows and columns mean."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from psvd.data.doubts import Doubt
from psvd.io.reading import Reading, Role
from psvd.matrix import is_sparse
from psvd.wording import counted, listing, printable

if TYPE_CHECKING:
    from psvd.data.steps.base import Transform

__all__ = ["Dataset", "Reading", "Role"]  # pickles of release 0.1 look for Reading here

MOST_NOTES_SHOWN = 6


@dataclass(frozen=True, eq=False, repr=False)
class Dataset:
    """Numbers with their names, as `psvd.read`, `psvd.datasets.load` and `psvd.clean` return them.

    Parameters
    ----------
    X : ndarray or scipy.sparse.csr_array, m × n
        One row for each sample and one column for each variable, with NaN where a value is missing.
    columns : list of str
        The names of the variables.
    row_names : list of str, optional
        The names of the rows.
    labels : dict of str to ndarray
        Ways to group the rows. Each has one string for each row, which is "" where the group is unknown.
    notes : list of str
        Every guess that was made, and everything that was changed or left out.
    name : str
        What to call the data.
    image_shape : (int, int), optional
        The height and width, if each row is a grey picture.
    channels : int, optional
        If X itself is a photo: 1 for grey, or 3 for red, green and blue side by side.
    held_out : Dataset, optional
        Test rows that came with the data, such as MNIST's. `clean` leaves them as they are.
    reading : Reading, optional
        How the file was understood.
    doubts : list of Doubt
        Signs of a wrong reading, the weightiest first. Each has a `text` and a `remedy`.
    left_out : Dataset, optional
        The rows that `clean` left out of the fit, after the same steps as the others.
    supplementary : Dataset, optional
        The variables that `clean` left out of the fit, as they were read, for the rows of X.
    steps : tuple
        What `clean` did to the values. A `Model` repeats these steps on new rows.
    changes : tuple of str
        Those notes that tell what was done to the table after it was read, for a paper's methods.
    overrides : dict
        The keywords of `psvd.read` that shaped the table. A `Model` reads new files with them.
    row_numbers : ndarray, optional
        If `clean` took rows out, the others' numbers in the table as it was read, from 1.
    index : pandas.Index, optional
        If `clean` or `pca` was given a DataFrame, its index for these rows. Tables of results then have it.
    former_names : dict
        For columns that release 0.1.0 named otherwise, the present name by the former one.

    Examples
    --------
    >>> import numpy as np, psvd
    >>> psvd.Dataset(np.array([[1.0, 2], [3, 5], [4, 4]]), ["height", "width"], name="boxes")
    Dataset boxes: 3 rows × 2 variables
      variables: "height" and "width"
    """

    X: Any
    columns: list[str]
    row_names: list[str] | None = None
    labels: dict[str, np.ndarray] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    name: str = ""
    image_shape: tuple[int, int] | None = None
    channels: int | None = None
    held_out: Dataset | None = None
    reading: Reading | None = None
    doubts: list[Doubt] = field(default_factory=list)
    left_out: Dataset | None = None
    supplementary: Dataset | None = None
    steps: tuple[Transform, ...] = ()
    changes: tuple[str, ...] = ()
    overrides: dict[str, Any] = field(default_factory=dict)
    row_numbers: np.ndarray | None = None
    index: Any = None
    former_names: dict[str, str] = field(default_factory=dict)

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Give the fields that an older pickle lacks their defaults."""
        vars(self).update(vars(Dataset(None, [])) | state)

    def __repr__(self) -> str:
        size = " × ".join(map(counted, np.shape(self.X), ("row", "variable")))
        title = f"Dataset {self.name}".rstrip() + f": {size}{', sparse' if is_sparse(self.X) else ''}"
        names = {
            "variables": self.columns,
            "rows": self.row_names,
            "labels": list(self.labels),
            "left out": self.left_out.row_names if self.left_out else None,
            "supplementary": self.supplementary.columns if self.supplementary else None,
        }
        lines = [f"{what}: {listing(some)}" for what, some in names.items() if some is not None and len(some)]
        lines += [f"note: {note}" for note in self.notes[-MOST_NOTES_SHOWN:]]
        if len(self.notes) > MOST_NOTES_SHOWN:
            lines.append(f"and {len(self.notes) - MOST_NOTES_SHOWN} earlier in .notes")
        lines += [f"doubt: {doubt.text} If so, read it with {doubt.remedy}." for doubt in self.doubts]
        return "\n  ".join(map(printable, [title, *lines]))


def noted(data: Dataset, note: str, **fields: Any) -> Dataset:
    """Return the data with these new fields, and a note that tells of the change."""
    return replace(data, notes=[*data.notes, note], changes=(*data.changes, note), **fields)


def has_index(data: Dataset) -> bool:
    """Whether the rows go by a DataFrame's index. They do not once X has been cut by hand."""
    return data.index is not None and len(data.index) == data.X.shape[0]


def check_names(data: Dataset) -> None:
    """Check that a Dataset, which may have been put together by hand, has a name for each row and column."""
    m, n = data.X.shape
    lengths = {"column names": (len(data.columns), n)}
    if data.row_names is not None and len(data.row_names):
        lengths["row names"] = (len(data.row_names), m)
    lengths |= {f"values of the label {name!r}": (len(label), m) for name, label in data.labels.items()}
    for what, (given, needed) in lengths.items():
        if given != needed:
            raise ValueError(f"The data is {m:,} × {n:,}, and has {given:,} {what}; give {needed:,}.")

"""One plain description of an analysis, and the one piece of code that carries it out."""

from __future__ import annotations

import inspect
import json
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from importlib import import_module
from numbers import Real
from typing import Any

import numpy as np

from psvd.analysis.pca import PCAResult, prepared, rank_for_share
from psvd.checks import check_whole
from psvd.data.aside import as_names
from psvd.data.cleaning import clean
from psvd.data.dataset import Dataset, noted
from psvd.data.frames import is_series
from psvd.data.sample_sheet import sheet_from
from psvd.data.steps import repeat
from psvd.matrix import Matrix, is_sparse
from psvd.settings import Settings
from psvd.solvers.driver import Run, warn_if_unconverged
from psvd.wording import listing, quoted

FORMAT_VERSION = 1  # docs/cleaning.md describes the format
PREPARATION = ("center", "scale", "divide_by_max")


@dataclass(frozen=True)
class Recipe:
    """Every choice between a file and its result. The dashboard and the command both work by one of these.

    Parameters
    ----------
    reading : dict
        Keywords of `psvd.read`.
    edits : list of (row, column, value)
        Cells to change in the table as it was read, counted from 0. A value of None is missing.
    cleaning : dict
        Keywords of `psvd.clean`. A sample sheet is read at once, and kept as text.
    preparation : dict
        Keywords of `psvd.prepare`. Without ``center=True`` the result is a plain SVD.
    settings : dict
        Keywords of `psvd.svd`. As in `psvd.pca`, r may be a share of the variance.

    Examples
    --------
    >>> import psvd
    >>> recipe = psvd.Recipe(cleaning={"log1p": True}, preparation={"center": True}, settings={"r": 3})
    >>> recipe.apply(psvd.datasets.load("iris")).scores.shape
    (150, 3)
    """

    reading: dict[str, Any] = field(default_factory=dict)
    edits: Sequence[Sequence[Any]] = ()
    cleaning: dict[str, Any] = field(default_factory=dict)
    preparation: dict[str, bool] = field(default_factory=dict)
    settings: dict[str, Any] = field(default_factory=dict)

    def __post_init__(self) -> None:
        """Check the parts, and put them in the form that JSON gives back, so that saving changes nothing."""
        _check_keywords("reading", self.reading, _keywords_of_read() if self.reading else ())
        _check_keywords("cleaning", self.cleaning, _keywords(clean) - {"copy"})
        _check_keywords("preparation", self.preparation, PREPARATION)
        _check_keywords("settings", self.settings, [setting.name for setting in fields(Settings)])
        parts = vars(self) | {"edits": _checked_edits(self.edits), "cleaning": _in_one_form(self.cleaning)}
        for name, part in parts.items():
            object.__setattr__(self, name, _as_from_json(name, part))
        if not all(isinstance(value, bool) for value in self.preparation.values()):
            raise ValueError("Each entry of the recipe's preparation must be true or false.")
        Settings(**self.settings)

    def to_json(self) -> str:
        """Return the recipe as JSON text.

        Examples
        --------
        >>> import psvd
        >>> psvd.Recipe(reading={"transpose": True}).to_json()
        '{"psvd_recipe": 1, "reading": {"transpose": true}}'
        """
        return json.dumps(
            {"psvd_recipe": FORMAT_VERSION} | {name: part for name, part in vars(self).items() if part}
        )

    @classmethod
    def from_json(cls, text: str | bytes | Mapping[str, Any]) -> Recipe:
        """Check and return a stored recipe. It may be a stranger's: it can run no code and open no file.

        Parameters
        ----------
        text : str, bytes or dict
            What `to_json` returned, or that text once parsed.

        Examples
        --------
        >>> import psvd
        >>> psvd.Recipe.from_json('{"psvd_recipe": 1, "cleaning": {"normalise": "snv"}}').cleaning
        {'normalise': 'snv'}
        """
        try:
            parts = dict(text if isinstance(text, Mapping) else json.loads(text))
            version = parts.pop("psvd_recipe")
            is_newer = version > FORMAT_VERSION
        except (ValueError, TypeError, KeyError, RecursionError) as error:
            raise ValueError("This is not a whole psvd recipe; save it again.") from error
        if is_newer:
            raise ValueError(
                f"This recipe has format {version}, and this psvd reads up to {FORMAT_VERSION}; upgrade psvd."
            )
        _check_keywords("top level", parts, [part.name for part in fields(cls)])
        cleaning = parts.get("cleaning")
        if isinstance(cleaning, Mapping) and not isinstance(cleaning.get("sample_sheet"), Mapping | None):
            raise ValueError(
                "A stored recipe holds its sample sheet's cells, and never a path; save it again."
            )
        return cls(**parts)

    def apply(self, source: Any) -> PCAResult:
        """Read, edit, clean, prepare and decompose.

        Parameters
        ----------
        source : Dataset, or anything that `psvd.read` takes
            A Dataset has been read already, so `reading` does not apply to it.

        Returns
        -------
        PCAResult
            Its `data` is the cleaned Dataset.

        Examples
        --------
        >>> import psvd
        >>> psvd.Recipe(edits=[(0, 0, 3)]).apply(b"a,b\\n9,0\\n0,2\\n0,0").svd.s.round(3).tolist()
        [3.0, 2.0]
        """
        data = cleaned(self, edited(self, read(self, source)))
        matrix, run = started(self, data)
        return PCAResult.of(matrix, warn_if_unconverged(run.finish()), data)


# The stages of `Recipe.apply`, for callers that keep what each one gives, or that watch the run.


def read(recipe: Recipe, source: Any, name: str | None = None) -> Dataset:
    if isinstance(source, Dataset):
        return source
    data = import_module("psvd.data.reader").read(source, name=name, **recipe.reading)
    return replace(data, overrides=data.overrides | recipe.reading)


def edited(recipe: Recipe, data: Dataset) -> Dataset:
    if not recipe.edits:
        return data
    if is_sparse(data.X):
        raise ValueError("The cells of a sparse matrix cannot be edited; remove the edits.")
    X = np.array(data.X, dtype=float)
    for row, column, value in recipe.edits:
        check_whole("an edit's row", row, 0, X.shape[0] - 1)
        check_whole("an edit's column", column, 0, X.shape[1] - 1)
        X[row, column] = np.nan if value is None else value
    return noted(data, f"Cells edited by hand: {len(recipe.edits)}.", X=X)


def cleaned(recipe: Recipe, table: Dataset) -> Dataset:
    """The result shares the table's values unless a step changes them, so a large table is held once."""
    data = clean(table, **recipe.cleaning, copy=False)
    if data.held_out and (data.steps or data.columns != table.columns):
        X = repeat(data.steps, data.held_out, data.columns)
        like_the_fit = {"columns": data.columns, "image_shape": data.image_shape, "steps": data.steps}
        data = replace(data, held_out=replace(data.held_out, X=X, **like_the_fit))  # type: ignore[arg-type]
    return data


def started(recipe: Recipe, data: Dataset) -> tuple[Matrix, Run]:
    """Return the prepared matrix, and a run on it that has taken no step yet."""
    matrix = prepared(data, **recipe.preparation)
    settings: dict[str, Any] = {"r": min(Settings.r, *matrix.shape)} | recipe.settings
    if isinstance(settings["r"], float):
        settings["r"] = rank_for_share(matrix, settings["r"], settings.get("seed", Settings.seed))
    return matrix, Run(matrix, **settings)


def _keywords(function: Any) -> set[str]:
    parameters = inspect.signature(function).parameters.values()
    return {parameter.name for parameter in parameters if parameter.kind == parameter.KEYWORD_ONLY}


def _keywords_of_read() -> set[str]:
    return _keywords(import_module("psvd.data.reader").read) - {"name"}


def _check_keywords(part: str, given: Any, known: Collection[str]) -> None:
    if not isinstance(given, Mapping):
        raise ValueError(f"The recipe's {part} is a {type(given).__name__}; give a dict of keywords.")
    if unknown := [str(name) for name in given if name not in known]:
        raise ValueError(
            f"The recipe's {part} has {listing(unknown)}, which this psvd does not know; choose from "
            f"{', '.join(sorted(known))}."
        )


def _in_one_form(cleaning: Mapping[str, Any]) -> dict[str, Any]:
    """`clean` takes several forms of some keywords. Whoever reads a recipe need know only one."""
    given = {name: value for name, value in cleaning.items() if value is not None}
    for name in given.keys() & {"leave_out", "supplementary"}:
        given[name] = as_names(name, given[name])
    if "sample_sheet" in given:
        given["sample_sheet"] = sheet_from(given["sample_sheet"])
    return given


def _checked_edits(edits: Any) -> list[list[Any]]:
    try:
        checked = []
        for row, column, value in edits:
            check_whole("row", row, 0)
            check_whole("column", column, 0)
            if not isinstance(value, Real | None):
                raise TypeError(value)
            checked.append([row, column, None if value is None or not np.isfinite(float(value)) else value])
    except (TypeError, ValueError, OverflowError) as error:
        raise ValueError(
            "Each of the recipe's edits must be (row, column, value): two whole numbers from 0, and then a "
            "number, or None for a missing value."
        ) from error
    return checked


def _as_from_json(name: str, part: Any) -> Any:
    def plain(value: Any) -> Any:
        if is_series(value) and value.index.dtype.kind not in "iu":
            return value.to_dict()
        return dict(value) if isinstance(value, Mapping) else value.tolist()  # as NumPy's types have

    try:
        return json.loads(json.dumps(part, default=plain, allow_nan=False))
    except (TypeError, ValueError, AttributeError, RecursionError) as error:
        raise ValueError(
            f"The recipe's {quoted(name)} holds something that JSON cannot; use text, finite numbers, lists "
            "and dicts only."
        ) from error

"""A model as an npz of plain arrays. docs/library.md lists them."""

import json
import zipfile
import zlib
from dataclasses import fields
from typing import IO, Any

import numpy as np

from psvd.data.steps import KINDS
from psvd.data.steps.base import Transform

FORMAT_VERSION = 2  # format 1 has no `steps` and no `reading`

NUMBERS = ("U", "s", "Vt", "mean", "scale", "explained_variance_ratio")
NAMES = ("columns", "row_names")
SWITCHES = ("log1p", "converged")


def write(file: IO[bytes], model: Any) -> None:
    arrays = {name: getattr(model, name) for name in NUMBERS + SWITCHES}
    arrays |= {name: np.array(getattr(model, name), dtype=str) for name in NAMES}
    arrays |= {"steps": np.array([step.name for step in model.steps], dtype=str)}
    for number, step in enumerate(model.steps, start=1):
        parts = step.learnt() | {"columns": np.array(step.columns, dtype=str)}
        arrays |= {f"step{number}_{name}": part for name, part in parts.items()}
    np.savez(file, psvd_model=FORMAT_VERSION, reading=json.dumps(model.reading), **arrays)


def read(file: Any) -> dict[str, Any]:
    """Return the arguments of `Model`."""
    try:
        with np.load(file, allow_pickle=False) as stored:
            version = int(stored["psvd_model"])
            if version <= FORMAT_VERSION:
                return _arguments(stored, version)
    except OSError as error:
        raise ValueError(f"The model cannot be opened ({error.strerror}); check its path.") from error
    except (
        KeyError,
        ValueError,
        TypeError,
        AttributeError,
        EOFError,
        zipfile.BadZipFile,
        zlib.error,
    ) as error:
        raise ValueError("This is not a whole psvd model; save or download it again.") from error
    raise ValueError(
        f"This model has format {version}, and this psvd reads up to {FORMAT_VERSION}; upgrade psvd."
    )


def _arguments(stored: Any, version: int) -> dict[str, Any]:
    found = {name: stored[name].astype(np.float64, casting="same_kind") for name in NUMBERS}
    found |= {name: [str(text) for text in stored[name]] for name in NAMES}
    found |= {name: bool(stored[name]) for name in SWITCHES}
    r, n = len(found["s"]), len(found["columns"])
    if [found[name].shape for name in NUMBERS[1:]] != [(r,), (r, n), (n,), (n,), (r,)]:
        raise ValueError("the arrays do not fit each other")
    if version >= 2:
        found["steps"] = tuple(_step(stored, k + 1, str(name)) for k, name in enumerate(stored["steps"]))
        reading = json.loads(str(stored["reading"]))
        found["reading"] = None if reading is None else dict(reading)
    return found


def _step(stored: Any, number: int, name: str) -> Transform:
    kind = KINDS[name]
    columns = [str(text) for text in stored[f"step{number}_columns"]]
    learnt = {}
    for field in fields(kind)[1:]:
        part = stored[f"step{number}_{field.name}"]
        is_array = field.type == "Array"
        if part.dtype.kind not in "bif" or part.shape[:1] != ((len(columns),) if is_array else ()):
            raise ValueError(f"{field.name} does not fit its step")
        learnt[field.name] = part if is_array else part.item()
    return kind(columns, **learnt)

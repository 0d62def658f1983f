"""The built-in data sets. All of them load offline; assets/CREDITS.md says whose they are."""

from collections.abc import Callable
from functools import partial

import numpy as np

from psvd.checks import check_positive, check_whole
from psvd.data.dataset import Dataset
from psvd.data.locations import ASSETS
from psvd.data.typed import typed
from psvd.solvers.orthogonal import orthonormalise

_PAPER = {
    "X_a": [[1, 1, 1], [0, 2, 1], [1, 0, 1]],
    "X_b": [[3, 1, 9, 2], [10, 4, 8, 6], [7, 6, 12, 1], [11, 2, 5, 9], [1, 1, 1, 0]],
    "X_c": [
        [22, 10, 2, 3, 7],
        [14, 7, 10, 0, 8],
        [-1, 13, -1, -11, 3],
        [-3, -2, 13, -2, 4],
        [9, 8, 1, -2, 4],
        [9, 1, -7, 5, -1],
        [2, -6, 6, 5, 1],
        [4, 5, 0, -2, 2],
    ],
}


def _numbered(prefix: str, count: int) -> list[str]:
    return [f"{prefix}{j + 1}" for j in range(count)]


def _paper(name: str) -> Dataset:
    X = np.array(_PAPER[name], dtype=float)
    return Dataset(X, _numbered("x", X.shape[1]), name=name)


def _table(name: str, label: str) -> Dataset:
    import sklearn.datasets

    bunch = getattr(sklearn.datasets, f"load_{name}")()
    labels = {label: np.asarray(bunch.target_names)[bunch.target]}
    return Dataset(bunch.data, [str(column) for column in bunch.feature_names], labels=labels, name=name)


def _mnist() -> Dataset:
    columns = [f"pixel {row},{column}" for row in range(28) for column in range(28)]

    def part(split: str, held_out: Dataset | None = None) -> Dataset:
        X, labels = arrays[f"x_{split}"].reshape(-1, 784), {"digit": arrays[f"y_{split}"].astype("U1")}
        return Dataset(X, columns, labels=labels, name="mnist", image_shape=(28, 28), held_out=held_out)

    with np.load(ASSETS / "mnist.npz") as arrays:
        return part("train", part("test"))


def _photo() -> Dataset:
    from sklearn.datasets import load_sample_image

    pixels = load_sample_image("china.jpg")
    X = np.hstack([pixels[:, :, channel] for channel in range(3)])
    columns = [name for colour in ("red ", "green ", "blue ") for name in _numbered(colour, pixels.shape[1])]
    return Dataset(X, columns, name="photo", channels=3)


def synthetic(
    rows: int = 200,
    columns: int = 30,
    *,
    decay: float = 0.8,
    at: int = 2,
    ratio: float | None = None,
    rank: int | None = None,
    noise: float = 0.0,
    seed: int = 0,
) -> Dataset:
    """Make a matrix whose singular values are known, between random orthonormal factors.

    Parameters
    ----------
    rows, columns : int
        The size of the matrix.
    decay : float
        The singular values start at 10, and each is this share of the one before.
    at, ratio : int, float
        If `ratio` is given, the value after the first `at` is that share of the one before it instead.
        1 makes a tie, and a small number makes a gap.
    rank : int, optional
        The values after this many are zero.
    noise : float
        Gaussian noise is added whose largest singular value is about this share of the first.
    seed : int
        Chooses the factors and the noise.

    Returns
    -------
    Dataset

    Examples
    --------
    >>> import psvd
    >>> data = psvd.datasets.synthetic(50, 4, decay=0.5, at=2, ratio=0.1)
    >>> psvd.svd(data.X, 4, method="krylov").s.round(3).tolist()
    [10.0, 5.0, 0.5, 0.25]
    """
    check_whole("rows", rows, 1)
    check_whole("columns", columns, 1)
    check_positive("noise", noise, or_zero=True)
    check_whole("seed", seed, 0)
    size = min(rows, columns)
    rank = size if rank is None else rank
    check_whole("rank", rank, 1, size)
    for name, factor in (("decay", decay), ("ratio", decay if ratio is None else ratio)):
        if not isinstance(factor, int | float | np.number) or not 0 < factor <= 1:
            raise ValueError(f"{name}={factor!r} is out of range; choose a number above 0 and at most 1.")
    factors = np.full(size, float(decay))
    factors[0] = 10
    if ratio is not None:
        check_whole("at", at, 1, size - 1)
        factors[at] = ratio
    rng = np.random.default_rng(seed)
    U, V = (orthonormalise(rng.standard_normal((length, rank))) for length in (rows, columns))
    X = (U * np.cumprod(factors)[:rank]) @ V.T
    X += noise * 10 / (np.sqrt(rows) + np.sqrt(columns)) * rng.standard_normal(X.shape)
    notes = ["Synthetic data: a designed spectrum between random orthonormal factors."]
    return Dataset(X, _numbered("x", columns), notes=notes, name="synthetic")


_LOADERS: dict[str, Callable[..., Dataset]] = {
    "iris": partial(_table, "iris", "species"),
    "mnist": _mnist,
    "photo": _photo,
    "wine": partial(_table, "wine", "cultivar"),
    "breast_cancer": partial(_table, "breast_cancer", "diagnosis"),
    **{name: partial(_paper, name) for name in _PAPER},
    "synthetic": synthetic,
}
NAMES = tuple(_LOADERS)


def load(
    name: str,
    *,
    rows: int | None = None,
    columns: int | None = None,
    decay: float | None = None,
    at: int | None = None,
    ratio: float | None = None,
    rank: int | None = None,
    noise: float | None = None,
    seed: int | None = None,
    matrix: str | None = None,
) -> Dataset:
    """Return a built-in data set. None of them needs a network.

    Parameters
    ----------
    name : str
        One of `NAMES`: "iris" (Fisher's flowers), "mnist" (60,000 handwritten digits, with 10,000 more as
        `held_out`), "photo", "wine", "breast_cancer", the paper's "X_a", "X_b" and "X_c", or "synthetic".
        "typed" reads `matrix`.
    rows, columns, decay, at, ratio, rank, noise, seed : optional
        For "synthetic" only; see `synthetic`.
    matrix : str, optional
        For "typed" only: a small matrix as text, such as "1 1/2; 0 2".

    Returns
    -------
    Dataset

    Examples
    --------
    >>> import psvd
    >>> iris = psvd.datasets.load("iris")
    >>> iris.X.shape, list(iris.labels)
    ((150, 4), ['species'])
    """
    if name not in (*NAMES, "typed"):
        raise ValueError(f"There is no built-in data set {name!r}; choose one of {', '.join(NAMES)}.")
    design = {"rows": rows, "columns": columns, "decay": decay, "at": at, "ratio": ratio, "rank": rank}
    design |= {"noise": noise, "seed": seed}
    design = {option: value for option, value in design.items() if value is not None}
    if design and name != "synthetic":
        raise ValueError(
            f'load takes {", ".join(design)} only for "synthetic", not for "{name}"; leave it out.'
        )
    if matrix is not None and name != "typed":
        raise ValueError(f'load takes matrix only for "typed", not for "{name}"; leave it out.')
    return typed(matrix or "") if name == "typed" else _LOADERS[name](**design)

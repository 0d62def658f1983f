"""Time the check of a reading, as a share of the rest of `psvd.read`.

Run as `python -m benchmarks.doubts`.
"""

import io
import time
from collections.abc import Callable
from typing import Any
from unittest.mock import patch

import numpy as np
import pandas as pd

import psvd
from psvd.data.doubts import finding

RNG = np.random.default_rng(0)
REPEATS = 2


def as_csv(frame: pd.DataFrame, copies: int = 1) -> bytes:
    header, body = frame.to_csv(index=False).encode().split(b"\n", 1)
    return header + b"\n" + body * copies


def measurements() -> bytes:
    return as_csv(pd.DataFrame(RNG.normal(size=(2000, 50)).round(6)).add_prefix("x"), 40)


def genes_by_samples() -> bytes:
    counts = pd.DataFrame(RNG.poisson(RNG.lognormal(3, 2, (40_000, 1)), (40_000, 60))).add_prefix("s")
    return as_csv(counts.rename(index="G{}".format).reset_index(names="gene"))


def samples_by_genes() -> bytes:
    return as_csv(pd.DataFrame(RNG.poisson(5, (20, 20_000))).add_prefix("gene_"), 10)


def ratings() -> bytes:
    users, films = np.divmod(RNG.choice(6000 * 4000, 1_000_000, replace=False), 4000)
    return as_csv(pd.DataFrame({"user": users, "film": films, "stars": RNG.integers(1, 6, len(users))}))


def array() -> bytes:
    np.save(buffer := io.BytesIO(), RNG.normal(size=(20_000, 500)))
    return buffer.getvalue()


def seconds(content: bytes) -> tuple[float, float]:
    """Return the time of reading without the check, and that of the check."""
    spent: list[float] = []

    def timed(function: Callable[..., Any]) -> Callable[..., Any]:
        def run(*arguments: Any) -> Any:
            start = time.perf_counter()
            doubts = function(*arguments)
            spent.append(time.perf_counter() - start)
            return doubts

        return run

    checks: dict[str, Any] = {
        name: timed(getattr(finding, name)) for name in ("about_files", "about_table", "about_array")
    }
    with patch.multiple(finding, **checks):
        start = time.perf_counter()
        psvd.read(content)
        return time.perf_counter() - start - sum(spent), sum(spent)


def main() -> None:
    print("| file | MB | reading, s | checking, s | share |\n|---|--:|--:|--:|--:|")
    for make in (measurements, genes_by_samples, samples_by_genes, ratings, array):
        content = make()
        reading, checking = np.min([seconds(content) for _ in range(REPEATS)], axis=0)
        figures = f"{len(content) / 1e6:.0f} | {reading:.3f} | {checking:.3f} | {checking / reading:.0%}"
        print(f"| {make.__name__.replace('_', ' ')} | {figures} |")


if __name__ == "__main__":
    main()

"""Make up values, names and files for the tests of reading."""

import io
import zipfile

import numpy as np
import pandas as pd

MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"]


def numbered(pattern, count):
    return [pattern.format(k + 1) for k in range(count)]


def words(rng, count):
    return ["".join(rng.choice(list("bdgklmnprstaeiou"), 7)).title() for _ in range(count)]


def table(before, names, X, after=None, **options):
    """Write the columns `before`, then the matrix under `names`, then the columns `after`."""
    parts = [pd.DataFrame(before), pd.DataFrame(X, columns=names), pd.DataFrame(after)]
    return pd.concat(parts, axis=1).to_csv(index=False, lineterminator="\n", **options)


def line(*cells, sep=","):
    return sep.join(map(str, cells)) + "\n"


def counts(rng, genes, samples, size=4.0):
    return rng.poisson(rng.lognormal(size, 2, (genes, 1)) * rng.lognormal(0, 0.4, (genes, samples)))


def spectra(rng, samples, points):
    x = np.linspace(0, 1, points)
    peaks = np.exp(-(((x - np.array([[0.2], [0.5], [0.8]])) / 0.15) ** 2))
    clean = rng.uniform(0.2, 1, (samples, 3)) @ peaks + rng.uniform(0.1, 0.6, (samples, 1))
    return (clean + rng.normal(0, 0.002, clean.shape)).round(5)


def species(rng, sites, kinds):
    return rng.poisson(rng.lognormal(0, 1, kinds) * rng.gamma(0.5, 2, (sites, kinds)))


def zipped(members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, text in members.items():
            archive.writestr(name, text)
    return buffer.getvalue()


def long(X, rows, columns):
    return {"row": np.repeat(rows, len(columns)), "column": np.tile(columns, len(rows)), "value": X.ravel()}

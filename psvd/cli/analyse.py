"""`psvd svd` and `psvd pca`: results go to standard output, and everything else to standard error."""

import io
import json
import sys
import time
from argparse import Namespace
from pathlib import Path

import pandas as pd

from psvd.analysis import tables
from psvd.analysis.model import Model
from psvd.analysis.pca import PCAResult
from psvd.cli import reader_flags
from psvd.cli.terminal import tell
from psvd.data.cleaning import clean
from psvd.data.dataset import Dataset
from psvd.io import read
from psvd.matrix import prepare
from psvd.solvers.driver import Run
from psvd.wording import printable

SOLVER = ("method", "eta", "q", "itmax", "tol", "seed")
QUIET_SECONDS = 1.0  # work shorter than this shows no progress


def analyse(command: str, arguments: Namespace) -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # a console's code page may lack δ, or a column's letters
            stream.reconfigure(errors="replace")
    options = vars(arguments)
    data = _load(arguments)
    centre = command == "pca"
    matrix = prepare(
        data.X, center=centre, scale=centre and arguments.scale, divide_by_max=arguments.divide_by_max
    )
    r = min(2, *matrix.shape) if arguments.r is None else arguments.r
    run = Run(matrix, r, **{name: options[name] for name in SOLVER})
    for note in data.notes:
        tell(f"note: {note}")
    _step_with_progress(run)
    pca = PCAResult.of(matrix, run.result())
    if pca.svd.diagnosis:
        tell(f"warning: not converged. {pca.svd.diagnosis}")
    if arguments.out:
        _write(arguments.out, data, pca, arguments.log1p)
    print(_as_json(data, pca) if arguments.json else _as_text(data, pca))


def _load(arguments: Namespace) -> Dataset:
    files = arguments.file
    if sum(path.stat().st_size for path in files if path.is_file()) > 5e7:
        tell("reading…")
    data = read(files[0] if len(files) == 1 else files, **reader_flags.overrides(arguments))
    options = {"missing": arguments.missing, "rank": arguments.fill_rank, "log1p": arguments.log1p}
    return clean(data, drop_zero_rows=arguments.drop_zero_rows, **options)


def _step_with_progress(run: Run) -> None:
    due = time.monotonic() + QUIET_SECONDS
    for step in run:
        if time.monotonic() >= due:
            tell(f"step {run.n_iter} of at most {run.settings.itmax}: δ = {step.delta:.1e}")
            due = time.monotonic() + QUIET_SECONDS


def _write(folder: Path, data: Dataset, pca: PCAResult, log1p: bool) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for name, table in tables.exports(data, pca).items():
        (folder / f"{name}.csv").write_bytes(tables.to_csv(table()))
    Model.of(pca, data, log1p=log1p).save(folder / "model.npz")
    tell(f"wrote scores.csv, loadings.csv, singular_values.csv and model.npz to {folder}")


def _as_json(data: Dataset, pca: PCAResult) -> str:
    result = pca.svd
    fields = {
        "shape": list(data.X.shape),
        "columns": data.columns,
        "converged": result.converged,
        "warning": str(result.diagnosis) if result.diagnosis else None,
        "path": result.path,
        "n_iter": result.n_iter,
        "singular_values": result.s.tolist(),
        "residuals": result.residuals.tolist(),
        "components": result.Vt.tolist(),
        "notes": data.notes,
    }
    if pca.mean is not None:
        fields["eigenvalues"] = pca.eigenvalues.tolist()
        fields["explained_variance_ratio"] = pca.explained_variance_ratio.tolist()
    return json.dumps(fields)


def _as_text(data: Dataset, pca: PCAResult) -> str:
    result, (m, n) = pca.svd, data.X.shape
    verdict = f"{'Converged' if result.converged else 'NOT converged'}; steps taken: {result.n_iter}."
    parts = [
        printable(f"{data.name}: {m:,} rows × {n:,} variables. {verdict}"),
        _format(tables.singular_values(pca)),
    ]
    if pca.mean is not None:
        loadings = tables.loadings(data, pca).iloc[:, :6]
        strongest = loadings.abs().max(axis=1).rank(ascending=False, method="first") <= 15
        parts.append(
            f"Loadings{'' if n <= 15 else ' of the 15 strongest variables'}\n{_format(loadings[strongest])}"
        )
    return "\n\n".join(parts)


def _format(table: pd.DataFrame) -> str:
    shown = table.rename(index=printable).rename_axis(None)
    return shown.to_string(float_format="{:.7g}".format, formatters={"residual": "{:.1e}".format})

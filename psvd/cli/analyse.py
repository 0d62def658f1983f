"""`psvd svd` and `psvd pca`: results go to standard output, and everything else to standard error."""

import json
import time
from argparse import Namespace
from pathlib import Path

import pandas as pd

from psvd.analysis import interpret, tables
from psvd.analysis import recipe as stages
from psvd.analysis.model import Model
from psvd.analysis.pca import PCAResult
from psvd.analysis.recipe import Recipe
from psvd.analysis.saved import SavedAnalysis, is_saved_analysis
from psvd.analysis.script import script
from psvd.cli import cleaning_flags, reader_flags
from psvd.cli.terminal import tell
from psvd.data import advice
from psvd.data.dataset import Dataset
from psvd.io.source import load
from psvd.solvers.driver import Run
from psvd.wording import printable

SOLVER = ("r", "method", "eta", "q", "itmax", "tol", "seed")
QUIET_SECONDS = 1.0  # work shorter than this shows no progress
LARGE_FILE_BYTES = 5e7  # reading more than this takes long enough to mention
SIGNATURE_BYTES = 512
MOST_COMPONENTS_SHOWN, MOST_VARIABLES_SHOWN = 6, 15


def analyse(command: str, arguments: Namespace) -> None:
    saved = _saved_analysis(arguments.file)
    stored = saved.recipe if saved else Recipe()
    if arguments.recipe:
        stored = Recipe.from_json(arguments.recipe.read_bytes())
    recipe = _with_flags(stored, command, arguments)
    table = stages.edited(recipe, stages.read(recipe, saved.source() if saved else _files(arguments.file)))
    try:
        data = stages.cleaned(recipe, table)
        matrix, run = stages.started(recipe, data)
    except ValueError as refusal:  # a wrong reading may be its cause
        first_doubt = [line.strip() for line in reader_flags.doubt_lines(table)[:2]]
        raise ValueError(" ".join([str(refusal), *first_doubt])) from refusal
    for note in data.notes:
        tell(f"note: {note}")
    _step_with_progress(run)
    pca = PCAResult.of(matrix, run.result(), data)
    if pca.svd.diagnosis:
        tell(f"warning: not converged. {pca.svd.diagnosis}")
    hints = _hints(table, data, pca)
    for hint in hints:
        tell(f"hint: {hint}")
    if arguments.out:
        _write(arguments.out, data, pca, recipe, _code(recipe, arguments.file, saved))
    print(_as_json(data, pca, hints) if arguments.json else _as_text(data, pca), flush=True)
    for line in reader_flags.doubt_lines(data):  # last, where they cannot scroll away
        tell(line)


def _saved_analysis(paths: list[Path]) -> SavedAnalysis | None:
    """Only a regular file is looked into, since a pipe can be read but once."""
    if len(paths) > 1 or not paths[0].is_file():
        return None
    with paths[0].open("rb") as stream:
        is_saved = is_saved_analysis(stream.read(SIGNATURE_BYTES))
    return SavedAnalysis.from_bytes(load(paths[0])[0].data) if is_saved else None


def _files(paths: list[Path]) -> Path | list[Path]:
    if sum(path.stat().st_size for path in paths if path.is_file()) > LARGE_FILE_BYTES:
        tell("reading…")
    return paths[0] if len(paths) == 1 else paths


def _with_flags(stored: Recipe, command: str, arguments: Namespace) -> Recipe:
    flags = vars(arguments)
    # --no-header is the one flag for which false is a choice.
    reading = {
        name: value
        for name, value in reader_flags.overrides(arguments).items()
        if value is not None and (value is not False or name == "header")
    }
    preparation = {
        "center": command == "pca",
        "scale": flags.get("scale"),
        "divide_by_max": arguments.divide_by_max,
    }
    return Recipe(
        stored.reading | reading,
        stored.edits,
        stored.cleaning | cleaning_flags.keywords(arguments),
        stored.preparation | {name: True for name, wanted in preparation.items() if wanted},
        stored.settings | {name: flags[name] for name in SOLVER if flags[name] is not None},
    )


def _step_with_progress(run: Run) -> None:
    due = time.monotonic() + QUIET_SECONDS
    for step in run:
        if time.monotonic() >= due:
            tell(f"step {run.n_iter} of at most {run.settings.itmax}: δ = {step.delta:.1e}")
            due = time.monotonic() + QUIET_SECONDS


def _hints(table: Dataset, data: Dataset, pca: PCAResult) -> list[str]:
    """Give one piece of advice at most: data that needs normalising has uneven columns too."""
    is_as_measured = all(step.keeps_values for step in data.steps) and pca.scale is None
    if pca.mean is not None and is_as_measured and (offer := advice.suited_to(table)):
        return [f"{offer.why} Try {cleaning_flags.as_flags(offer.cleaning)}."]
    if hint := interpret.units_hint(pca):
        return [f"{hint} If the units differ, add --scale."]
    return []


def _code(recipe: Recipe, paths: list[Path], saved: SavedAnalysis | None) -> str:
    """A report may be passed on, so it names the files and not their folders."""
    if saved and saved.built_in:
        return script(recipe, saved.built_in, saved.design)
    return script(recipe, [name for name, _ in saved.files] if saved else [path.name for path in paths])


def _write(folder: Path, data: Dataset, pca: PCAResult, recipe: Recipe, code: str) -> None:
    from psvd.plot.report import report  # Plotly loads only for those who ask for files

    files = {"report.html": report(pca, code).encode()}
    files |= {f"{name}.csv": tables.to_csv(table()) for name, table in tables.exports(data, pca).items()}
    files["recipe.json"] = recipe.to_json().encode()
    folder.mkdir(parents=True, exist_ok=True)
    for name, content in files.items():
        (folder / name).write_bytes(content)
    Model.of(pca).save(folder / "model.npz")
    tell(f"wrote {', '.join(files)} and model.npz to {folder}")


def _as_json(data: Dataset, pca: PCAResult, hints: list[str]) -> str:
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
        "doubts": reader_flags.doubt_entries(data),
        "hints": hints,
    }
    if data.supplementary:
        correlations = pca.supplementary_correlations().tolist()
        fields["supplementary"] = dict(zip(data.supplementary.columns, correlations, strict=True))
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
        parts.append("\n".join(map(printable, pca.drivers()[:MOST_COMPONENTS_SHOWN])))
        loadings = pca.loadings_table().iloc[:, :MOST_COMPONENTS_SHOWN]
        strongest = loadings.abs().max(axis=1).rank(ascending=False, method="first") <= MOST_VARIABLES_SHOWN
        which = "" if strongest.all() else f" of the {MOST_VARIABLES_SHOWN} strongest variables"
        parts.append(f"Loadings{which}\n{_format(loadings[strongest])}")
    if data.supplementary:
        correlations = tables.by_variable(data.supplementary, pca, pca.supplementary_correlations())
        shown = _format(correlations.iloc[:, :MOST_COMPONENTS_SHOWN])
        parts.append(f"Correlations of the supplementary variables\n{shown}")
    return "\n\n".join(parts)


def _format(table: pd.DataFrame) -> str:
    shown = table.rename(index=printable).rename_axis(None)
    return shown.to_string(float_format="{:.7g}".format, formatters={"residual": "{:.1e}".format})

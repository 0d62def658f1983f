"""The Python that reproduces a result. Every value goes through repr, so users' text stays inside strings."""

from dataclasses import asdict
from typing import Any

from dashboard.visitor.source import Source
from psvd.settings import Settings


def _call(function: str, *arguments: str, **options: Any) -> str:
    return f"{function}({', '.join([*arguments, *(f'{name}={value!r}' for name, value in options.items())])})"


def snippet(source: Source, preparation: dict[str, bool], settings: Settings) -> str:
    lines = ["import psvd", ""]
    if isinstance(source.origin, str):
        lines.append("data = " + _call("psvd.datasets.load", repr(source.origin), **source.options))
    else:
        names = [name for name, _ in source.origin.contents]
        lines.append("# Run this beside the file. Pasted text must be saved first.")
        lines.append(
            "data = " + _call("psvd.read", repr(names if len(names) > 1 else names[0]), **source.options)
        )
    if source.edits:
        lines[:0] = ["from dataclasses import replace", ""]
        lines.append("data = replace(data, X=data.X.astype(float))")
        lines += [f"data.X[{i}, {j}] = float({str(value)!r})" for (i, j), value in source.edits.items()]
    if source.edits or source.cleaning or not isinstance(source.origin, str):
        lines.append("data = " + _call("psvd.clean", "data", **source.cleaning))

    unused = ("eta", "q", "itmax") if settings.method != "power" else ()
    options = {name: value for name, value in asdict(settings).items() if name not in unused}
    if preparation["center"] and not preparation["divide_by_max"]:
        lines += [
            "pca = " + _call("psvd.pca", "data.X", scale=preparation["scale"], **options),
            "U, s, Vt = pca.svd",
        ]
    else:
        chosen = {name: True for name, wanted in preparation.items() if wanted}
        lines.append(
            "U, s, Vt = "
            + _call("psvd.svd", _call("psvd.prepare", "data.X", **chosen) if chosen else "data.X", **options)
        )
    return "\n".join([*lines, "print(s)", ""])

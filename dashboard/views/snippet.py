"""The Python that reproduces a result. Every value goes through repr, so users' text stays inside strings."""

from collections.abc import Mapping, Sequence
from typing import Any

from dashboard.visitor.source import Source
from psvd.settings import Settings

WIDTH = 80
INDENT = "    "


def snippet(
    source: Source, preparation: dict[str, bool], settings: Settings, drawing: Sequence[str] = ()
) -> str:
    """`drawing` is lines to end with. They can use `pca`, which knows its data."""
    recipe = source.recipe({name: True for name, wanted in preparation.items() if wanted}, settings)
    unused = ("eta", "q", "itmax") if settings.method != "power" else ()
    parts = vars(recipe) | {
        "settings": {name: value for name, value in recipe.settings.items() if name not in unused}
    }
    lines = ["import psvd", "", "recipe = psvd.Recipe("]
    for name, part in parts.items():
        if part:
            lines += _keyword_lines(name, part) if name != "edits" else [f"{INDENT}edits={part!r},"]
    lines.append(")")
    if isinstance(source.origin, str):
        arguments = ", ".join([repr(source.origin), *_keywords(source.options)])
        lines.append(f"pca = recipe.apply(psvd.datasets.load({arguments}))")
    else:
        names = [name for name, _ in source.origin.contents]
        lines.append("# Run this beside the file. Pasted text must be saved first.")
        lines.append(f"pca = recipe.apply({names if len(names) > 1 else names[0]!r})")
    return "\n".join([*lines, "U, s, Vt = pca.svd", "print(s)", *drawing, ""])


def _keywords(options: Mapping[str, Any]) -> list[str]:
    return [f"{name}={value!r}" for name, value in options.items()]


def _keyword_lines(name: str, options: Mapping[str, Any]) -> list[str]:
    """A Recipe has checked that its keywords are known ones, so they can be written bare."""
    line = f"{INDENT}{name}=dict({', '.join(_keywords(options))}),"
    if len(line) <= WIDTH:
        return [line]
    return [
        f"{INDENT}{name}=dict(",
        *(f"{INDENT * 2}{entry}," for entry in _keywords(options)),
        f"{INDENT}),",
    ]

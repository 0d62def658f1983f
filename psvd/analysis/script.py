"""The Python that applies a recipe. Every value goes through repr, so users' text stays inside strings."""

from collections.abc import Mapping, Sequence
from pprint import pformat
from typing import Any

from psvd.analysis.recipe import Recipe

WIDTH = 80
INDENT = "    "


def script(
    recipe: Recipe,
    origin: str | list[str],
    design: Mapping[str, Any] | None = None,
    ending: Sequence[str] = (),
) -> str:
    """`origin` is a built-in set's name, or the names of files. The lines of `ending` can use `pca`."""
    unused = ("eta", "q", "itmax") if recipe.settings.get("method", "power") != "power" else ()
    settings = {name: value for name, value in recipe.settings.items() if name not in unused}
    lines = ["import psvd", "", "recipe = psvd.Recipe("]
    for name, part in (vars(recipe) | {"settings": settings}).items():
        if part:
            lines += _argument(name, part, INDENT) if name == "edits" else _dict_argument(name, part)
    lines.append(")")
    if isinstance(origin, str):
        arguments = ", ".join([repr(origin), *_keywords(design or {})])
        lines.append(f"pca = recipe.apply(psvd.datasets.load({arguments}))")
    else:
        lines.append("# Run this beside the file. Pasted text must be saved first.")
        lines.append(f"pca = recipe.apply({origin if len(origin) > 1 else origin[0]!r})")
    return "\n".join([*lines, "U, s, Vt = pca.svd", "print(s)", *ending, ""])


def _keywords(options: Mapping[str, Any]) -> list[str]:
    return [f"{name}={value!r}" for name, value in options.items()]


def _dict_argument(name: str, options: Mapping[str, Any]) -> list[str]:
    """A Recipe has checked that its keywords are known ones, so they can be written bare."""
    line = f"{INDENT}{name}=dict({', '.join(_keywords(options))}),"
    if len(line) <= WIDTH:
        return [line]
    entries = [line for option, value in options.items() for line in _argument(option, value, 2 * INDENT)]
    return [f"{INDENT}{name}=dict(", *entries, f"{INDENT}),"]


def _argument(name: str, value: Any, indent: str) -> list[str]:
    start = f"{indent}{name}="
    first, *more = (pformat(value, width=WIDTH - len(start), compact=True, sort_dicts=False) + ",").split(
        "\n"
    )
    return [start + first, *(" " * len(start) + line for line in more)]

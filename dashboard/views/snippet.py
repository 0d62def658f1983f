"""The Python that reproduces what the dashboard shows."""

from collections.abc import Sequence

from dashboard.visitor.source import Source
from psvd.analysis.script import script
from psvd.settings import Settings


def snippet(
    source: Source, preparation: dict[str, bool], settings: Settings, drawing: Sequence[str] = ()
) -> str:
    """`drawing` is lines to end with. They can use `pca`, which knows its data."""
    recipe = source.recipe({name: True for name, wanted in preparation.items() if wanted}, settings)
    if isinstance(source.origin, str):
        return script(recipe, source.origin, source.options, drawing)
    return script(recipe, [name for name, _ in source.origin.contents], ending=drawing)

"""From what a visitor has chosen to a saved analysis, and back."""

from collections.abc import Mapping
from copy import deepcopy
from typing import Any

from dashboard.visitor import link, options, state
from dashboard.visitor.source import Files, Source
from psvd.analysis.recipe import Recipe
from psvd.analysis.saved import SavedAnalysis

VIEW_PREFIX = "view_"  # of the session's entry for the view that each page is on


def snapshot(source: Source) -> SavedAnalysis:
    session = state.session
    preparation = {
        "center": session["prep"] != "raw",
        "scale": session["prep"] == "standardised",
        "divide_by_max": session["max"],
    }
    recipe = source.recipe(preparation, state.settings())
    view = {
        "page": session.get("result_page", "overview"),
        "views": {page: session[VIEW_PREFIX + page] for page in link.PAGES if VIEW_PREFIX + page in session},
        "options": deepcopy(options.chosen()),
        "remembered": deepcopy(state.desk().remembered),
    }
    side_files = dict(state.desk().side_files)
    if isinstance(source.origin, Files):
        return SavedAnalysis(recipe, source.origin.contents, view=view, side_files=side_files)
    return SavedAnalysis(recipe, [], source.origin, source.options, view, side_files)


def source_of(saved: SavedAnalysis) -> Source:
    stored = {"built_in": saved.built_in, "design": saved.design, "recipe": saved.recipe.to_json()}
    return Source.from_json(stored, Files(saved.files) if saved.files else None)


def restore_view(saved: SavedAnalysis) -> None:
    """The file may be a stranger's, so its settings pass the checks that a link's do."""
    fields, mangled = link.decode(_as_query(saved.recipe))
    if mangled:
        state.notify(f"The dashboard cannot take this analysis's {', '.join(mangled)}, and uses its own.")
    views = _part(saved.view, "views")
    state.apply(**fields, **{VIEW_PREFIX + page: str(views[page]) for page in link.PAGES if page in views})
    options.reset()
    options.restore(_part(saved.view, "options"))
    state.desk().remembered.update(_part(saved.view, "remembered"))
    if saved.view.get("page") in link.PAGES:
        state.session["next_page"] = saved.view["page"]


def _as_query(recipe: Recipe) -> dict[str, str]:
    query = {name: str(value) for name, value in recipe.settings.items()}
    if asked := recipe.preparation:
        centring = "centred" if asked.get("center") else "raw"
        query["prep"] = "standardised" if asked.get("scale") else centring
        query["max"] = str(int(asked.get("divide_by_max", False)))
    return query


def _part(view: Mapping[str, Any], name: str) -> dict[str, Any]:
    return view[name] if isinstance(view.get(name), dict) else {}

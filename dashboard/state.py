"""What a visitor has chosen. It lives in Streamlit's session state, under the names of the link's fields."""

import os
import uuid
from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any

import streamlit as st

from dashboard import link, work
from dashboard.source import Files, Loaded, Source, load
from psvd import Dataset
from psvd.locations import OPEN_FILE
from psvd.matrix import is_sparse
from psvd.settings import Settings

# name: (label, preparation, r) on first choosing it
BUILT_IN = {
    "iris": ("Iris", "centred", 2),
    "mnist": ("MNIST digits", "raw", 50),
    "photo": ("Photograph", "raw", 40),
    "wine": ("Wine", "standardised", 3),
    "breast_cancer": ("Breast cancer", "standardised", 3),
    "X_a": ("The paper's X_a", "raw", 3),
    "X_b": ("The paper's X_b", "raw", 3),
    "X_c": ("The paper's X_c", "raw", 3),
    "synthetic": ("Design a spectrum (synthetic)", "raw", 4),
}
DEFAULTS = {
    "data": "iris",
    "max": False,
    **asdict(Settings()),
    **{name: spec[2] for name, spec in link.DESIGN.items()},
}
PHOTO_OPTIONS = {"colour": True, "max_side": 1024}

KEPT: dict[str, Any] = {"persist_state": "session"}  # for a widget whose value must outlast its page

session = st.session_state


def begin(page: str) -> None:
    """Start a run: read the link on a first visit, and apply the changes that buttons asked for."""
    if "visitor" not in session:
        fields, mangled = link.decode(st.query_params.to_dict())
        session.update(DEFAULTS, present=False, own={}, notices=[], changes={}, draft=None, pins=[])
        if mangled:
            notify(
                f"Part of this link made no sense ({', '.join(mangled)}), so the defaults stand in for it."
            )
        if OPEN_FILE in os.environ and fields.get("data", link.UPLOAD) == link.UPLOAD:
            _open_command_line_file()
        # A link to someone's own data keeps its settings until the file arrives.
        session["awaited"] = fields if fields.get("data") == link.UPLOAD and not session["own"] else {}
        session["linked_r"] = fields.get("r")
        change(**({"data": session["changes"].get("data", "iris")} | fields))
        session["visitor"] = uuid.uuid4().hex
    work.CORES.note_visit(session["visitor"])
    changes = dict(session["changes"])
    if "view" in changes:  # each page remembers its own
        changes[f"view_{page}"] = changes.pop("view")
    session.update(changes, page=page)
    session["changes"] = {}


def view() -> dict[str, Any]:
    """Return what a link to this page holds."""
    return {name: session.get(name) for name in link.FIELDS} | {
        "view": session.get(f"view_{session['page']}")
    }


def choose_view(labels: dict[str, str]) -> str:
    """Draw a page's switch between its views. Unlike tabs, the views that are not chosen do not run."""
    key = f"view_{session['page']}"
    if session.get(key) not in labels:
        session[key] = next(iter(labels))
    if len(labels) == 1:
        return session[key]
    options: dict[str, Any] = {"required": True, "label_visibility": "collapsed", "wrap": True, **KEPT}
    return str(st.segmented_control("View", labels, format_func=labels.__getitem__, key=key, **options))


def remembered_choice(label: str, options: Sequence[str], key: str, default: str | None = None) -> str:
    """A select box whose choice lasts across pages, for as long as it is among the options."""
    if session.get(key) not in options:
        session[key] = default or options[0]
    return st.selectbox(label, options, key=key, **KEPT)


def change(**changes: Any) -> None:
    """Ask for new settings from the next run on. New data brings its own preparation and r."""
    suited = _suited_to(changes["data"]) if "data" in changes else {}
    session["changes"] = session["changes"] | suited | changes


def go(page: str, **changes: Any) -> None:
    """Open a page on the default settings, but for those given."""
    change(**DEFAULTS | _suited_to(changes["data"]) | changes)
    st.switch_page(f"views/{page}.py")


def notify(words: str) -> None:
    session["notices"] = [*session["notices"], words]


def _suited_to(name: str) -> dict[str, Any]:
    if name in BUILT_IN:
        return {"prep": BUILT_IN[name][1], "r": BUILT_IN[name][2]}
    if name not in session["own"]:
        return {"prep": "centred"}
    data: Dataset = session["own"][name].data
    if data.channels or data.X.shape[0] < 2:
        return {"prep": "raw", "r": 40}
    if data.image_shape or data.X.shape[1] > 100 or is_sparse(data.X):
        return {"prep": "centred", "r": 20 if data.image_shape else 5}
    # Columns in very different units would otherwise hand PC1 to the largest of them.
    spans = [span for span in data.X.max(axis=0).astype(float) - data.X.min(axis=0) if span > 0] or [1]
    return {"prep": "standardised" if max(spans) > 5 * min(spans) else "centred", "r": 3}


def settings() -> Settings:
    """Settings that do not apply are put at their defaults, so that they cause no new run."""
    names = ("r", "method", "tol", "seed") + (("eta", "q", "itmax") if session["method"] == "power" else ())
    return Settings(**{name: session[name] for name in names})


def loaded() -> Loaded | None:
    """Return the chosen data, or None if the visitor has yet to bring it."""
    name = session["data"]
    if name not in BUILT_IN:
        return session["own"].get(name)
    return built_in(name, **({key: session[key] for key in link.DESIGN} if name == "synthetic" else {}))


def built_in(name: str, **options: Any) -> Loaded:
    source = Source(name, options)
    if (found := work.PUBLIC.data.get(source.key)) is None:
        with work.progress("Loading the data") as show:
            if name == "mnist":
                show(0.3)
            found = work.once(work.PUBLIC.data, source.key, lambda: load(source), heavy=name == "mnist")
    return found


def adopt(source: Source, earlier: Loaded | None = None) -> None:
    """Make `source` the visitor's data. If it cannot be read, only keep it as a draft to mend."""
    size = (
        sum(len(content) for _, content in source.origin.contents) if isinstance(source.origin, Files) else 0
    )
    try:
        with work.turn(source.key, heavy=size > 1e6):
            found = load(source, earlier)
    except (ValueError, MemoryError) as error:
        session["draft"] = (
            source,
            str(error) or "There is not enough memory for this file; bring a smaller one.",
        )
        return
    slot = link.UPLOAD if isinstance(source.origin, Files) else link.EDITED
    is_new = earlier is None or earlier.source.origin != source.origin
    work.private_store.clear()  # what was computed from the former data would keep it in memory
    session.update(own=session["own"] | {slot: found}, draft=None)
    if is_new:
        change(**{"data": slot} | session.pop("awaited", {}))
    else:
        session["changes"] = session["changes"] | {"data": slot}


def from_files(files: Files) -> Source:
    """A single picture is taken in colour, and shrunk if it is large; the Data page can change both."""
    from psvd.io.images import is_image  # the readers load only when someone brings a file

    return Source(
        files, dict(PHOTO_OPTIONS) if len(files.contents) == 1 and is_image(files.contents[0][1]) else {}
    )


@st.cache_resource(show_spinner=False)
def _command_line_files(path: str) -> Files:
    return Files([(Path(path).name, Path(path).read_bytes())])


def _open_command_line_file() -> None:
    """The path comes from whoever started the server, and never from a visitor."""
    change(data=link.UPLOAD)
    try:
        adopt(from_files(_command_line_files(os.environ[OPEN_FILE])))
    except OSError as error:
        notify(f"The file given on the command line cannot be opened ({error.strerror}); upload it instead.")

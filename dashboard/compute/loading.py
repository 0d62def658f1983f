"""Load the data that a visitor has chosen or brought."""

from typing import Any

from dashboard.compute import work
from dashboard.visitor import link
from dashboard.visitor.source import Files, Loaded, Source, load
from dashboard.visitor.state import BUILT_IN, apply, change, session

UNDO_STEPS = 50
PHOTO_OPTIONS = {"colour": True, "max_side": 1024}


def loaded() -> Loaded | None:
    """Return the chosen data, or None if the visitor has yet to bring it."""
    name = session["data"]
    if name not in BUILT_IN:
        return session["own"].get(name)
    return built_in(name, **{key: session[key] for key in link.DATA_FIELDS.get(name, ())})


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
    history = session["history"] if earlier is not None and not is_new else []
    session["history"] = [*history, earlier.source][-UNDO_STEPS:] if earlier is not None else []
    if is_new:
        change(**{"data": slot} | session.pop("awaited", {}))
    else:
        apply(data=slot)


def can_undo() -> bool:
    now = session["own"].get(session["data"])
    return bool(now and session["history"] and session["history"][-1].origin == now.source.origin)


def undo() -> None:
    """Take back the last change to the reading, the cells or the cleaning."""
    if can_undo():
        *older, last = session["history"]
        adopt(last, loaded())
        session["history"] = older


def from_files(files: Files) -> Source:
    """A single picture is taken in colour, and shrunk if it is large; the Data page can change both."""
    from psvd.io.formats.images import is_image  # the readers load only when someone brings a file

    return Source(
        files, dict(PHOTO_OPTIONS) if len(files.contents) == 1 and is_image(files.contents[0][1]) else {}
    )

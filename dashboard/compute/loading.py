"""Load the data that a visitor has chosen or brought."""

from contextlib import AbstractContextManager
from typing import Any

from dashboard.compute import work
from dashboard.visitor import link, options, pairing, saving, state
from dashboard.visitor.hosting import HOSTING
from dashboard.visitor.source import Files, Loaded, Source, load
from dashboard.visitor.state import BUILT_IN, session
from psvd.analysis.saved import SavedAnalysis, is_saved_analysis
from psvd.io import limits

UNDO_STEPS = 50
LARGE_FILE_BYTES = 1e6  # reading more than this takes turns with other heavy work
PHOTO_OPTIONS = {"colour": True, "max_side": 1024}


def loaded() -> Loaded | None:
    """Return the chosen data, or None if the visitor has yet to bring it."""
    name = session["data"]
    if name not in BUILT_IN:
        return session["own"].get(name)
    return built_in(name, **{key: session[key] for key in link.DATA_FIELDS.get(name, ())})


def built_in(name: str, **design: Any) -> Loaded:
    source = Source(name, design)
    if (found := work.PUBLIC.data.get(source.key)) is None:
        with work.progress("Loading the data") as show:
            if name == "mnist":
                show(0.3)
            found = work.once(work.PUBLIC.data, source.key, lambda: load(source), heavy=name == "mnist")
    return found


def adopt(source: Source, earlier: Loaded | None = None) -> bool:
    """Make `source` the visitor's data, and say whether that worked. If not, keep it as a draft to mend."""
    desk = state.desk()
    is_file = isinstance(source.origin, Files)
    slot = link.UPLOAD if is_file else link.EDITED
    try:
        with (
            work.turn(source.key, heavy=_is_large(source)),
            _within_bounds(),
        ):
            found = load(source, earlier)
        HOSTING.shelf.put(desk, own=desk.own | {slot: found}, draft=None)
    except (ValueError, MemoryError) as error:
        _keep_draft(source, str(error) or "There is not enough memory for this file; bring a smaller one.")
        return False
    work.private_store.clear()  # what was computed from the former data would keep it in memory
    if earlier is not None and earlier.source.origin == source.origin:
        same_data = [step for step in desk.history if step.origin == source.origin]
        desk.history[:] = [*same_data, earlier.source][-UNDO_STEPS:]
        state.apply(data=slot)
    else:
        desk.history.clear()
        desk.remembered.clear()
        state.change(data=slot)
        state.apply(**session.pop("awaited", {}) | {"data": slot})
    return True


def _is_large(source: Source) -> bool:
    files = source.origin.contents if isinstance(source.origin, Files) else []
    return sum(len(content) for _, content in files) > LARGE_FILE_BYTES


def _keep_draft(source: Source, reason: str) -> None:
    try:
        HOSTING.shelf.put(state.desk(), draft=(source, reason))
    except ValueError:  # there is no room even for its bytes
        state.desk().draft = (Source(Files([])), reason)


def can_undo() -> bool:
    now, history = session["own"].get(session["data"]), state.desk().history
    return bool(now and history and history[-1].origin == now.source.origin)


def undo() -> None:
    """Take back the last change to the reading, the cells or the cleaning."""
    history = state.desk().history
    if can_undo() and adopt(history[-1], loaded()):
        del history[-2:]  # the step that is now in force, and the one that `adopt` has just added


def forget() -> None:
    """Drop everything that this browser has brought, in all its tabs."""
    HOSTING.shelf.forget(state.desk().browser)
    state.apply(pins=[])
    options.reset()  # they may hold the names of rows and labels
    if session["data"] not in BUILT_IN:
        state.change(data=link.UPLOAD)


def bring(files: Files) -> None:
    """Take in data or a saved analysis. What cannot be read changes nothing."""
    if not (len(files.contents) == 1 and is_saved_analysis(files.contents[0][1])):
        with _within_bounds():
            source = from_files(files)
        adopt(source)
        return
    try:
        with _within_bounds():
            saved = SavedAnalysis.from_bytes(files.contents[0][1])
        source = saving.source_of(saved)
        if adopt(source):
            saving.restore_view(saved)
            HOSTING.shelf.put(state.desk(), side_files=saved.side_files)
    except ValueError as error:
        state.desk().draft = (Source(Files([])), str(error))


def _within_bounds() -> AbstractContextManager[None]:
    return limits.allowing(int(HOSTING.shelf.visitor_bytes))


def from_files(files: Files) -> Source:
    """A single picture is taken in colour, and shrunk if it is large; the Data page can change both."""
    from psvd.io.formats.images import is_image  # the readers load only when someone brings a file

    if paired := pairing.source_of(files):
        return paired
    return Source(
        files, dict(PHOTO_OPTIONS) if len(files.contents) == 1 and is_image(files.contents[0][1]) else {}
    )

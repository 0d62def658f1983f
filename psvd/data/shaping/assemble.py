"""Make a Dataset of what a file holds, and check the reading."""

from dataclasses import replace

from psvd.data.dataset import Dataset
from psvd.data.doubts import Doubt, finding
from psvd.data.shaping.arrays import as_table, from_array, from_photo, needs_table
from psvd.data.shaping.file_table import FileTable, file_table
from psvd.data.shaping.former_names import former_names, with_present_names
from psvd.data.shaping.grades import with_grades
from psvd.data.shaping.overrides import Shaping
from psvd.data.shaping.pivoting import pivoted
from psvd.data.shaping.roles import guessed_roles, only_in_file, settle_roles
from psvd.data.shaping.stacking import stacked
from psvd.data.shaping.tables import from_table
from psvd.data.shaping.transposing import transposed
from psvd.io.contents import Contents, StoredArray, StoredPhoto, StoredTable
from psvd.io.options import Options
from psvd.io.table.cells import unique_names


def assemble(contents: Contents, options: Options, shaping: Shaping) -> Dataset:
    if shaping.stack:
        contents = stacked(contents, options, shaping)
    if isinstance(contents, StoredArray) and needs_table(shaping):
        contents = as_table(contents)
    file = None
    doubts: list[Doubt] = []
    if isinstance(contents, StoredPhoto):
        data = from_photo(contents, shaping)
    elif isinstance(contents, StoredArray):
        data = from_array(contents, shaping)
        doubts = finding.about_array(contents, shaping)
    else:
        data, file = _from_stored_table(contents, shaping)
        doubts = finding.about_table(contents, file, shaping)
    return replace(
        _with_record(data, options, shaping, file),
        notes=data.notes + contents.closing_notes,
        doubts=finding.about_files(contents, options, shaping) or doubts,
    )


def _with_record(data: Dataset, options: Options, shaping: Shaping, file: FileTable | None) -> Dataset:
    """Record all that is in force for this file, and what of it would also shape another file like it.

    Both depend on the outcome alone, so that passing the reading back gives the very same Dataset.
    """
    assert data.reading
    default = Shaping()
    choices = {name: value for name, value in vars(shaping).items() if value != getattr(default, name)}
    choices = {name: value for name, value in choices.items() if name not in ("roles", "file_roles")}
    reading = replace(data.reading, **choices)
    if file and (shaping.turns or shaping.pivot):
        reading = replace(reading, file_roles=file.roles)
        choices["file_roles"] = file.changed_roles
    elif file:
        choices["roles"] = file.changed_roles
    choices |= {"colour": options.colour, "max_side": options.max_side}
    overrides = {
        name: value for name, value in choices.items() if value not in (None, {}) and value is not False
    }
    return replace(data, reading=reading, overrides=overrides)


def _from_stored_table(stored: StoredTable, shaping: Shaping) -> tuple[Dataset, FileTable]:
    # In a stack, `table` has already chosen within each file.
    file = file_table(stored, replace(shaping, table=None) if shaping.stack else shaping)
    if shaping.pivot:
        matrix = pivoted(file, shaping.pivot, stored.reading)
        after = [*(matrix.row_names if shaping.transpose else matrix.columns), *matrix.labels]  # type: ignore[misc]
        for_file = only_in_file(shaping.roles, unique_names(after), file.names)
        rest = {name: role for name, role in shaping.roles.items() if name not in for_file}
        return from_array(matrix, Shaping(rest, shaping.transpose)), file
    if shaping.turns:
        return _from_transposed(stored, file, shaping)
    is_first_table = shaping.table in (None, 1)  # the only one that could be read before
    former = former_names(stored.reading.format, stored.table.names, file.names) if is_first_table else {}
    file = file.with_roles(with_present_names(shaping, former).roles, "roles")
    table, notes = with_grades(file.table, file.with_role("variable"))
    file = replace(file, table=table)
    data = from_table(table, file.guesses, file.roles, stored, file.notes + notes)
    return replace(data, former_names=former), file


def _from_transposed(stored: StoredTable, file: FileTable, shaping: Shaping) -> tuple[Dataset, FileTable]:
    """`roles` names the columns after transposing; a name that only the file has reaches the file's."""
    table, guesses, notes = transposed(file, stored)
    if for_file := only_in_file(shaping.roles, unique_names(table.names), file.names):
        file = replace(file, roles=file.guessed).with_roles(for_file, "roles")
        file = file.with_roles(shaping.file_roles, "file_roles")
        table, guesses, notes = transposed(file, stored)
    chosen = {name: role for name, role in shaping.roles.items() if name not in for_file}
    roles = settle_roles(guessed_roles(unique_names(table.names), guesses), chosen)
    return from_table(table, guesses, roles, stored, file.notes + ([] if shaping.stack else notes)), file

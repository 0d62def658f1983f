"""Make a Dataset of what a file holds."""

from psvd.data.dataset import Dataset
from psvd.data.shaping.arrays import from_array, from_photo
from psvd.data.shaping.overrides import Shaping
from psvd.data.shaping.tables import from_stored_table
from psvd.io.contents import Contents, StoredPhoto, StoredTable


def assemble(contents: Contents, shaping: Shaping) -> Dataset:
    if isinstance(contents, StoredTable):
        data = from_stored_table(contents, shaping)
    elif isinstance(contents, StoredPhoto):
        data = from_photo(contents, shaping)
    else:
        data = from_array(contents, shaping)
    data.notes.extend(contents.closing_notes)
    return data

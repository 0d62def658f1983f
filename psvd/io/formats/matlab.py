"""MATLAB's .mat files: which variable is the matrix, and which are its labels."""

from psvd.io.contents import Contents
from psvd.io.errors import unsupported
from psvd.io.formats.matlab_variables import in_version_5, in_version_7_3
from psvd.io.formats.named_arrays import read_named_arrays
from psvd.io.options import Options
from psvd.wording import listing

# Column-major storage shows a stack of pictures as height × width × count.
STACK_NOTE = "Took the last of the array's dimensions for the samples, as is MATLAB's custom."
OBJECTS = "MATLAB's own classes, such as table, string and categorical"
CONVERT = "convert with table2array or cellstr and save again"


def read(data: bytes, options: Options) -> Contents:
    is_hdf5 = data[512:516] == b"\x89HDF"
    variables = dict(in_version_7_3(data) if is_hdf5 else in_version_5(data))
    numbers = {name: _samples_first(v.shape) for name, v in variables.items() if v.kind == "numbers"}
    texts = {name: v.shape for name, v in variables.items() if v.kind == "text"}
    objects = [name for name, v in variables.items() if v.kind == "object"]
    if objects and options.sheet is None and all(max(shape) == 1 for shape in numbers.values()):
        raise unsupported("MATLAB file", OBJECTS, CONVERT)

    def load(name: str) -> object:
        X = variables[name].load()
        return X.transpose(-1, *range(X.ndim - 1)) if X.ndim > 2 else X

    contents = read_named_arrays("mat", numbers, texts, load, options)
    if objects:
        contents.notes.append(f"Left out {listing(objects)} ({OBJECTS}); to use them, {CONVERT}.")
    if len(numbers[contents.reading.sheet or ""]) > 2:
        contents.closing_notes.append(STACK_NOTE)
    return contents


def _samples_first(shape: tuple[int, ...]) -> tuple[int, ...]:
    return shape[-1:] + shape[:-1] if len(shape) > 2 else shape

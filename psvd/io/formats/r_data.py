"""R's rda and rds files: data frames, matrices and sparse matrices, also within lists and S4 objects."""

import sys
from collections.abc import Iterator
from dataclasses import replace
from math import isqrt, prod
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
from rdata.parser import RObjectType, parse_data
from scipy import sparse
from scipy.spatial.distance import squareform

from psvd.io import limits
from psvd.io.contents import Contents, StoredArray, StoredTable
from psvd.io.errors import ReadError, damaged
from psvd.io.formats.r_objects import Node
from psvd.io.formats.value_labels import Codebook, with_value_labels
from psvd.io.options import Options
from psvd.io.reading import Reading, Role
from psvd.io.table.arrays import checked_sparse
from psvd.io.table.columns import from_columns
from psvd.wording import choice_notes, listing

DEEPEST = 6  # lists within lists
PARSER_DEPTH = 20_000  # rdata recurses once for each object of a workspace
SPARSE_CLASSES = {"dgCMatrix", "lgCMatrix", "ngCMatrix", "dsCMatrix", "dgRMatrix", "dgTMatrix"}
SECONDS_IN = {"Date": 86_400, "POSIXct": 1}


class Found(NamedTuple):
    """Something that can be read as a matrix."""

    node: Node
    shape: tuple[int, ...]
    beside: list[tuple[str, Node]]  # the other members of its list, which may label its rows


def read(data: bytes, options: Options) -> Contents:
    """Read the object with the most numbers, or the one that `sheet` names."""
    sys.setrecursionlimit(PARSER_DEPTH)
    root = Node(parse_data(data).object)
    objects = root.members() if data.startswith(b"RD") else [("data", root)]
    found = dict(_search(objects, set(), DEEPEST))
    if not found:
        raise ReadError("The R file holds no data frame or matrix of numbers; save one with saveRDS.")
    # Vectors are offered only where there is nothing else.
    tables = {name: item for name, item in found.items() if max(item.shape) < prod(item.shape)} or found
    name = options.choose_sheet(list(tables), max(tables, key=lambda name: prod(tables[name].shape)))
    reading = Reading("r", sheet=name, sheets=tuple(tables))
    node = tables[name].node
    stored = _frame(node, reading, options) if "data.frame" in node.classes else _array(tables[name], reading)
    return replace(stored, notes=choice_notes("object", name, list(tables)) + stored.notes)


def _search(members: list[tuple[str, Node]], seen: set[int], depth: int) -> Iterator[tuple[str, Found]]:
    for name, node in members:
        if id(node.parsed) in seen:  # an environment may hold itself
            continue
        seen.add(id(node.parsed))
        if (shape := _shape(node)) is not None:
            yield name, Found(node, shape, members)
        elif depth:
            mark = "@" if node.type == RObjectType.S4 else "$"
            parts = [
                (f"{name}{mark}{part}" if part else f"{name}[[{k + 1}]]", member)
                for k, (part, member) in enumerate(node.members())
            ]
            yield from _search(parts, seen, depth - 1)


def _shape(node: Node) -> tuple[int, ...] | None:
    """Return the shape of the numbers in a data frame or an array, and None for anything else."""
    if "data.frame" in node.classes and node.type == RObjectType.VEC:
        columns = [column for _, column in node.members() if column.is_vector]
        height = columns[0].shape[0] if columns else 0
        numeric = sum(prod(column.shape[1:]) for column in columns if column.is_numeric)
        return height, max(numeric, min(2, len(columns)))  # a frame of factors is a table too
    if SPARSE_CLASSES.intersection(node.classes):
        return tuple(int(side) for side in node.attributes["Dim"].value)
    if node.is_numeric and "dist" in node.classes:
        return (1 + isqrt(2 * len(node.value)),) * 2
    return node.shape if node.is_numeric else None


def _array(found: Found, reading: Reading) -> StoredArray:
    node = found.node
    dimnames = node.attributes.get("dimnames") or node.attributes.get("Dimnames")
    names = [member.texts() for _, member in dimnames.members()] if dimnames else [node.texts_of("names")]
    if node.type == RObjectType.S4:
        X = _sparse(node)
    elif "dist" in node.classes:
        limits.check_shape(_shape(node) or ())
        X = squareform(node.numbers(), checks=False)
        names = [node.texts_of("Labels")] * 2
    else:
        limits.check_shape(node.shape)
        X = node.numbers()
    if any(side and len(side) != length for side, length in zip(names, X.shape, strict=False)):
        raise damaged("R file")
    row_names = names[0] if names else []
    columns = names[1] if len(names) == 2 else []
    classes = {
        name.rpartition("$")[2]: other.texts()
        for name, other in found.beside
        if other.is_vector and not other.is_numeric and len(other.shape) == 1 and other.shape[0] in X.shape
    }
    return StoredArray(
        X,
        columns=columns or None,
        row_names=row_names or None,
        labels={name: texts for name, texts in classes.items() if len(texts) == X.shape[0]},
        column_labels={name: texts for name, texts in classes.items() if (len(texts),) == X.shape[1:]},
        reading=reading,
    )


def _sparse(node: Node) -> sparse.csr_array:
    """Build a matrix of the Matrix package from its slots."""
    slots = {name: slot.numbers() for name, slot in node.attributes.items() if name in ("i", "j", "p", "x")}
    shape = node.attributes["Dim"].numbers().tolist()
    values = slots["x"] if "x" in slots else np.ones(len(slots["i"]))
    if "p" not in slots:
        limits.check_shape(shape, stored=len(values))
        return sparse.coo_array((values, (slots["i"], slots["j"])), shape=tuple(shape)).tocsr()
    layout, indices = ("csc", slots["i"]) if "i" in slots else ("csr", slots["j"])
    X = checked_sparse(layout, (values, indices, slots["p"]), shape)
    if "dsCMatrix" in node.classes:  # only one triangle is stored
        X = X + X.T - sparse.diags_array(X.diagonal())
    return X


def _frame(node: Node, reading: Reading, options: Options) -> StoredTable:
    named: list[tuple[str, Any]] = []
    roles: dict[int, Role] = {}
    codebooks: dict[int, Codebook] = {}
    unordered = []
    nested = []
    row_names = node.attributes.get("row.names")
    if row_names and not np.ma.is_masked(row_names.value):  # NA stands for 1, 2, 3 and so on
        named.append(("row.names", pa.array(row_names.texts(), pa.large_string())))
        roles[0] = "name"
    for name, column in _columns(node):
        if not column.is_vector:
            nested.append(name)
        elif column.is_numeric and len(column.shape) > 1:
            named += _spread(name, column)
        else:
            if codebook := _codebook(column):
                codebooks[len(named)] = codebook
            if "factor" in column.classes and "ordered" not in column.classes:
                unordered.append(len(named))
            named.append((name, _values(column)))
    if len({len(values) for _, values in named}) > 1:
        raise damaged("R file")
    stored = from_columns(named, reading, options)
    notes = [f"Left out {listing(nested)} (lists rather than single values)."] if nested else []
    stored = replace(stored, roles=roles, notes=stored.notes + notes)
    return with_value_labels(stored, codebooks, unordered)


def _columns(frame: Node) -> Iterator[tuple[str, Node]]:
    for name, column in frame.members():
        if "data.frame" in column.classes:
            yield from ((f"{name}.{inner}", part) for inner, part in _columns(column))
        else:
            yield name, column


def _spread(name: str, column: Node) -> list[tuple[str, np.ndarray]]:
    """A column may itself be a matrix, as the spectra of the pls package are."""
    matrix = column.numbers().reshape(column.shape[0], -1)
    limits.check_table(*matrix.shape)
    dimnames = column.attributes["dimnames"].members() if "dimnames" in column.attributes else []
    own = dimnames[1][1].texts() if len(dimnames) == 2 else []
    own = own or [str(k + 1) for k in range(matrix.shape[1])]
    return [(f"{name} {own[k]}", matrix[:, k]) for k in range(matrix.shape[1])]


def _codebook(column: Node) -> Codebook:
    """Return the levels of a factor, or the value labels that the haven package keeps."""
    if "factor" in column.classes:
        return dict(enumerate(column.texts_of("levels"), start=1))
    labels = column.attributes.get("labels")
    if labels and labels.is_numeric and column.is_numeric:
        return dict(zip(labels.numbers().tolist(), labels.texts_of("names"), strict=False))
    return {}


def _values(column: Node) -> Any:
    if column.type == RObjectType.STR:
        return pa.array(column.texts()[: column.shape[0]], pa.large_string())
    numbers = column.numbers()
    if column.type == RObjectType.LGL:
        return pa.array(numbers == 1, mask=np.isnan(numbers))
    for kind, seconds in SECONDS_IN.items():
        if kind in column.classes:
            is_missing = ~np.isfinite(numbers)
            times = (np.where(is_missing, 0, numbers) * float(seconds)).astype("datetime64[s]")
            return pa.array(times.astype("datetime64[D]") if kind == "Date" else times, mask=is_missing)
    return numbers

"""Weka's ARFF, dense or sparse. SciPy's reader takes neither strings nor the sparse form."""

import re
from collections import Counter
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import sparse

from psvd.io import limits
from psvd.io.contents import Contents, StoredArray, StoredTable
from psvd.io.errors import ReadError
from psvd.io.formats.delimited import read_text
from psvd.io.formats.value_labels import BATTERY
from psvd.io.options import Options
from psvd.io.reading import Reading, Role
from psvd.io.table import numerals
from psvd.io.text.encoding import to_utf8
from psvd.io.text.lines import join
from psvd.wording import counted

QUOTED = r"""'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*\""""
ATTRIBUTE = re.compile(rf"\s*@attribute\s+({QUOTED}|[^\s{{]+)\s*(.*)", re.IGNORECASE)
TOKEN = re.compile(rf"{QUOTED}|%.*|[{{}}]|[^\s,{{}}%]+")
DATA = re.compile(r"^[ \t]*@data\b.*\n?", re.IGNORECASE | re.MULTILINE)
NOT_PLAIN = re.compile(r"""['"%{ \t]""")  # a line without these is plain CSV
NUMERIC = ("numeric", "real", "integer")


class Attribute(NamedTuple):
    name: str
    type: str  # "nominal", or as declared
    levels: tuple[str, ...]


def read(data: bytes, options: Options) -> Contents:
    content, encoding, notes = to_utf8(data, options.encoding)
    header, *body = DATA.split(content.decode(), maxsplit=1)
    attributes = [_attribute(*match.groups()) for match in map(ATTRIBUTE.match, header.split("\n")) if match]
    if not body or not attributes:
        raise ReadError("The ARFF file lacks @attribute or @data lines; check that it was saved whole.")
    if any(attribute.type == "relational" for attribute in attributes):
        raise ReadError("psvd does not read ARFF's relational attributes; save one row for each instance.")
    above = header.count("\n")
    lines = body[0].split("\n")
    is_sparse = any(line.lstrip().startswith("{") for line in lines)
    stored = _sparse(lines, attributes, above) if is_sparse else _dense(lines, attributes, above)
    return replace(stored, reading=Reading("arff", encoding), notes=notes + stored.notes)


def _attribute(name: str, declaration: str) -> Attribute:
    if declaration.startswith("{"):
        return Attribute(_unquoted(name), "nominal", tuple(_tokens(declaration)[1:-1]))
    return Attribute(_unquoted(name), re.split(r"\W", declaration.lower())[0], ())


def _tokens(line: str) -> list[str]:
    return [_unquoted(token) for token in TOKEN.findall(line) if not token.startswith("%")]


def _unquoted(token: str) -> str:
    return re.sub(r"\\(.)", r"\1", token[1:-1]) if re.fullmatch(QUOTED, token) else token


def _classes(attributes: list[Attribute]) -> list[int]:
    """Return the columns of classes or text. Many nominal ones of the same numbers, as {0,1}, are neither."""
    shared = Counter(attribute.levels for attribute in attributes)
    classes = []
    for j, (name, kind, levels) in enumerate(attributes):
        is_scale = kind == "nominal" and shared[levels] >= BATTERY and name.lower() != "class"
        if kind not in NUMERIC and not (is_scale and all(numerals.PLAIN.match(level) for level in levels)):
            classes.append(j)
    return classes


def _dense(lines: list[str], attributes: list[Attribute], above: int) -> StoredTable:
    """Rewrite the file as CSV, line for line, with the names in place of @data."""
    rows = [_as_csv(line, len(attributes)) if NOT_PLAIN.search(line) else line.encode() for line in lines]
    names = join([[attribute.name for attribute in attributes]], ",")
    options = Options(encoding="utf-8", separator=",", decimal=".", skip=above, header=True)
    stored = read_text(b"\n" * above + names + b"\n".join(rows), options)
    assert isinstance(stored, StoredTable)
    if len(stored.table.names) != len(attributes):
        raise ReadError(
            f"The rows have more values than the {counted(len(attributes), 'attribute')}; mend them."
        )
    roles: dict[int, Role] = {j: "label" for j in _classes(attributes) if attributes[j].type == "nominal"}
    notes = [note for note in stored.notes if "set header" not in note]  # the format states its header
    return StoredTable(stored.table, roles=roles, reading=stored.reading, notes=notes)


def _as_csv(line: str, width: int) -> bytes:
    cells = _tokens(line)
    if cells[width:][:1] == ["{"]:  # the instance's weight
        cells = cells[:width]
    return join([cells], ",").rstrip(b"\n")


def _sparse(lines: list[str], attributes: list[Attribute], above: int) -> StoredArray:
    """A row lists positions and values. What it omits is 0, or the first level of a nominal attribute."""
    rows = [(k, tokens) for k, line in enumerate(lines) if (tokens := _tokens(line))]
    limits.check_shape((len(rows), len(attributes)), stored=sum(len(tokens) // 2 for _, tokens in rows))
    classes = _classes(attributes)
    limits.check_table(len(rows), len(classes))
    texts = {j: [(attributes[j].levels or ("",))[0]] * len(rows) for j in classes}
    entries = []
    for i, (k, tokens) in enumerate(rows):
        try:
            for j, cell in _positions(tokens, len(attributes)):
                if j in texts:
                    texts[j][i] = cell
                else:
                    entries.append((i, j, np.nan if cell == "?" else float(cell)))
        except ValueError as error:
            raise ReadError(
                f"Line {above + k + 2:,} is not a sparse row such as {{0 1.5, 3 2}}; mend the line."
            ) from error
    places, values = np.hsplit(np.array(entries).reshape(-1, 3), [2])
    X = sparse.coo_array((values.ravel(), places.T.astype(int)), shape=(len(rows), len(attributes))).tocsc()
    numeric = [j for j in range(len(attributes)) if j not in texts]
    labels = {attributes[j].name: cells for j, cells in texts.items()}
    return StoredArray(
        X[:, numeric], [attributes[j].name for j in numeric], labels=labels, reading=Reading("arff")
    )


def _positions(tokens: list[str], width: int) -> list[tuple[int, str]]:
    if tokens[0] != "{":
        return list(zip(range(width), tokens, strict=True))
    inner = tokens[1 : tokens.index("}")]
    pairs = list(zip(map(int, inner[::2]), inner[1::2], strict=True))
    if not all(0 <= j < width for j, _ in pairs):
        raise ValueError("no such attribute")
    return pairs

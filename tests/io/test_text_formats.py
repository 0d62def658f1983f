"""Formats that are text but no plain table: JSON, LIBSVM, ARFF, Matrix Market, 10x and JCAMP-DX."""

import gzip
import json

import numpy as np
import pandas as pd
import pytest
import scipy.io
from numpy.testing import assert_allclose, assert_array_equal
from scipy import sparse

import psvd
from psvd.io import ReadError

X = [[1.5, 2], [3, np.nan], [5, 6.25]]
FRAME = pd.DataFrame(X, columns=["a", "b"], index=["p", "q", "r"])


@pytest.mark.parametrize("orient", ["records", "columns", "index", "split", "table"])
@pytest.mark.parametrize("labelled", [False, True])
def test_every_json_layout_of_pandas(read, orient, labelled):
    frame = FRAME.assign(kind=["u", "v", "u"]) if labelled else FRAME
    data = read(frame.to_json(orient=orient, indent=2))
    assert_array_equal(data.X, X)
    assert data.columns == ["a", "b"] and list(data.labels) == ["kind"] * labelled
    assert data.row_names == (None if orient == "records" else ["p", "q", "r"])


@pytest.mark.parametrize(
    "text",
    [
        '{"a": [1.5, 3, 5], "b": [2, null, 6.25]}',
        '```json\n// exported today\n{"a": [1.5, 3, 5], "b": [2, null, 6.25]}\n```\n',
        '{"a": 1.5, "b": 2}\n\n{"a": 3}\n{"b": 6.25, "a": "5"}\n',
        "[1.5, 2]\n[3, NaN]\n[5, 6.25]\n",
        '[{"size": {"a": 1.5, "b": 2}}, {"size": {"a": 3}}, {"size": {"a": 5, "b": 6.25}}]',
        '[{"v": [1.5, 2], "tags": []}, {"v": [3, null], "tags": ["x"]}, {"v": [5, 6.25], "tags": []}]',
        '[{"page": 1, "pages": 1}, [{"a": 1.5, "b": 2}, {"a": 3}, {"a": 5, "b": 6.25}]]',
        '{"meta": {"count": 3}, "result": {"rows": [["a", "b"], [1.5, 2], [3, null], [5, 6.25]]}}',
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_other_json_layouts(read, text, encoding):
    assert_array_equal(read(text.encode(encoding)).X, X)


def test_broken_json_is_located(read):
    with pytest.raises(ReadError, match="line 2, column 7"):
        read('{"a": 1}\n{"a": }\n')


def test_biom_in_json_and_in_hdf5(read, make):
    names = {"rows": [{"id": "t1"}, {"id": "t2"}], "columns": [{"id": f"s{k}"} for k in (1, 2, 3)]}
    old = json.dumps(names | {"matrix_type": "sparse", "data": [[0, 2, 5], [1, 0, 7]]})
    parts = {
        "matrix/data": [5.0, 7],
        "matrix/indices": [2, 0],
        "matrix/indptr": [0, 1, 2],
        "ids": ["t1", "t2"],
    }
    members = {f"observation/{name}": part for name, part in parts.items()} | {
        "sample/ids": ["s1", "s2", "s3"]
    }
    for file in (old, make.hdf5(lambda file: file.update(members))):
        data = read(file, transpose=True)
        assert data.X.toarray().tolist() == [[0, 7], [0, 0], [5, 0]]
        assert (data.columns, data.row_names) == (["t1", "t2"], ["s1", "s2", "s3"])


def test_libsvm(read):
    data = read("# two queries\n+1 qid:3 1:0.5 3:-2e3 # first\r\n-1 qid:3\n1,2 qid:4\t2:7\n")
    assert data.X.toarray().tolist() == [[0.5, 0, -2000], [0, 0, 0], [0, 7, 0]]
    assert (data.labels["target"].tolist(), data.labels["qid"].tolist()) == (["1", "-1", "1,2"], list("334"))
    with pytest.raises(ReadError, match="rising order"):
        read("1 3:0.5 1:2\n0 1:1 2:4\n")


@pytest.mark.parametrize(
    "text",
    [
        "1 10:05 2.5\n2 10:35 3.5\n",
        "1.5,2,2024-01-01 10:30\n3,4.5,2024-01-01 11:30\n",
        "[Header]\n[Data]\n1.5,2\n3,4\n",
        "ORC\tMCM\n1.5\t2\n3\t4\n",
        "A\n2\n5\n7\n",
    ],
)
def test_tables_that_begin_like_another_format(read, text):
    assert read(text).reading.format == "text"


ARFF = """% Three trees
@RELATION trees
@ATTRIBUTE 'leaf length' NUMERIC
@attribute width\treal % in mm
@attribute kind {'red oak', "elm, old"}
@attribute plot{1,2}

@DATA
"""


@pytest.mark.parametrize(
    "rows",
    [
        "1.5,2,'red oak',1\n% a remark\n3, ?, \"elm, old\", 2, {5}\n5\t6.25\t'red oak'\t1 % the last\n",
        "{0 1.5, 1 2}\n{0 3, 1 ?, 2 'elm, old', 3 2}\n{0 5,1 6.25}\n",
    ],
)
def test_arff_keeps_its_names_and_classes(read, rows):
    data = read(ARFF + rows)
    assert_array_equal(data.X.toarray() if sparse.issparse(data.X) else data.X, X)
    assert data.columns == ["leaf length", "width"]
    assert data.labels["kind"].tolist() == ["red oak", "elm, old", "red oak"]
    assert data.labels["plot"].tolist() == ["1", "2", "1"]


@pytest.mark.parametrize(
    ("field", "entry", "value"),
    [
        ("real", "2 1 1.5D+03", 1500),
        ("real", "2 1 -2.5d-1", -0.25),
        ("real", " +2\t+1   +1.5 ", 1.5),
        ("integer", "2 1 1e+05", 100_000),
        ("integer", "2e0 1 2.5", 2.5),
        ("REAL", "% a remark\n\n2 1 .5", 0.5),
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_matrix_market_numbers(read, field, entry, value, encoding):
    text = f"%%MatrixMarket matrix coordinate {field} general\n%\n\n2 2 1\n{entry}\n".replace("\n", "\r\n")
    assert read(text.encode(encoding)).X.toarray().tolist() == [[0, 0], [value, 0]]


@pytest.mark.parametrize("symmetry", ["general", "symmetric", "skew-symmetric"])
@pytest.mark.parametrize("form", [np.array, sparse.coo_array])
@pytest.mark.parametrize("dtype", [np.int64, np.float64])
def test_matrix_market_as_scipy_writes_it(read, make, symmetry, form, dtype):
    A = np.random.default_rng(0).integers(-3, 4, (5, 5)).astype(dtype)
    A = {"general": A, "symmetric": A + A.T, "skew-symmetric": A - A.T}[symmetry]
    data = read(make.saved(scipy.io.mmwrite, form(A), symmetry=symmetry))
    assert_array_equal(data.X.toarray() if sparse.issparse(data.X) else data.X, A, strict=True)


@pytest.mark.parametrize(
    ("rest", "phrase"),
    [
        ("real general\n2 2 1\n1 1 1,5", "1,5"),
        ("real general\n2 2 1\n1 1 1.5kg", "1.5kg"),
        ("real general\n2 2 2\n1 1 1", "declares 2 entries but holds 1"),
        ("real general\n2 2 1\n0 1 1", "from 1"),
        ("complex general\n2 2 1\n1 1 1 0", "complex"),
        ("quaternion general\n2 2 1\n1 1 1", "does not support"),
    ],
)
def test_matrix_market_is_never_read_in_part(read, rest, phrase):
    with pytest.raises(ReadError, match=phrase):
        read("%%MatrixMarket matrix coordinate " + rest)


@pytest.mark.parametrize(("prefix", "genes", "end"), [("", "genes", ""), ("GSM1_", "features", ".gz")])
def test_10x_matrix_takes_its_names_from_its_side_files(read, make, tmp_path, prefix, genes, end):
    files = {
        "matrix.mtx": make.saved(scipy.io.mmwrite, sparse.coo_array([[1, 0], [0, 2], [3, 0]])),
        f"{genes}.tsv": b"E1\tCD4\nE2\tCD8\nE3\tLYZ\n",
        "barcodes.tsv": b"A" * 200 + b"\nCCT-1\n",
    }
    files = {prefix + name + end: gzip.compress(data) if end else data for name, data in files.items()}
    for name, content in files.items():
        (tmp_path / name).write_bytes(content)
    for source in (make.zip(files), list(files.items()), tmp_path, tmp_path / next(iter(files))):
        data = read(source, transpose=True)
        assert data.X.toarray().tolist() == [[1, 0, 3], [0, 2, 0]]
        assert (data.columns, data.row_names[1]) == (["CD4", "CD8", "LYZ"], "CCT-1")


def test_side_file_of_another_length_is_left_out(make):
    matrix = make.saved(scipy.io.mmwrite, sparse.coo_array(np.eye(2)))
    data = psvd.read([("matrix.mtx", matrix), ("barcodes.tsv", b"A\nC\nG\n")])
    assert data.columns == ["column 1", "column 2"] and "3 names" in data.notes[0]


def jcamp(lines, count=7, form="XYDATA=(X++(Y..Y))"):
    header = "##TITLE=tea\n##JCAMP-DX=4.24 $$ a remark\n##YFACTOR=0.5\n##FIRSTX=700\n##LASTX=100\n"
    return f"{header}##NPOINTS={count}\n##{form}\n{lines}\n##END=\n"


@pytest.mark.parametrize(
    "text",
    [
        jcamp("700 10 20 30 3.0E+01\n300 30, -5, 50"),
        jcamp("700+10+20+30+30\n300+30-5+50"),
        jcamp("700A0B0C0C0\n300C0eE0"),
        jcamp("700A0B0C0U\n200eE0"),
        jcamp("700A0J0J0%\n400C0%l5N5\n100E0"),
        jcamp("700,0 10,0 20,0 30,0 30,0\n300,0 30,0 -5,0 50,0").replace("X=700", "X=700,0"),
        jcamp("700A0J0T%T\n300C0eE0"),
        jcamp("700,10; 600,20 500,30\n400,30 300,30 200,-5 100,50", form="XYPOINTS=(XY..XY)"),
    ],
)
def test_jcamp_in_every_packing(read, text):
    data = read(text)
    assert_allclose(data.X, [[5, 10, 15, 15, 15, -2.5, 25]])
    assert (data.columns[:2], data.row_names) == (["700", "600"], ["tea"])


@pytest.mark.parametrize(
    ("text", "phrase"),
    [
        (jcamp("700 10 20"), "declares 7 points but holds 2"),
        (jcamp("700A0J0J0%\n400C1%l5N5"), "fails its own check"),
        (jcamp("", form="NTUPLES=NMR SPECTRUM"), "JCAMP-DX file uses a feature"),
    ],
)
def test_jcamp_that_cannot_be_read(read, text, phrase):
    with pytest.raises(ReadError, match=phrase):
        read(text)

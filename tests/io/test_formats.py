"""Every format other than text and pictures, and the kinds of source."""

import datetime
import gzip
import io

import h5py
import numpy as np
import pandas as pd
import pytest
import scipy.io
from numpy.testing import assert_array_equal
from scipy import sparse

import psvd
from psvd.io import ReadError
from psvd.io.formats import archives

TABLE = [["k", "a", "b"], ["u", 1.5, 2], ["v", 3, 4.25], ["w", 5, 6]]
X = [[1.5, 2], [3, 4.25], [5, 6]]


def dense(matrix):
    return matrix.toarray() if sparse.issparse(matrix) else matrix


def test_format_is_told_by_content(read, make, any_format):
    data = read([("misleading.txt", any_format)])
    assert_array_equal(dense(data.X), make.matrix)
    assert len(set(data.columns)) == 3


def test_every_format_transposes(read, make, any_format):
    assert_array_equal(dense(read(any_format, transpose=True).X), make.matrix.T)


def test_kinds_of_source(tmp_path):
    path = tmp_path / "small.csv"
    path.write_bytes(b"1,2\n3,5")
    with path.open("rb") as stream:
        for source in (path, str(path), stream, stream, [path]):
            data = psvd.read(source)
            assert (data.name, data.X.tolist()) == ("small.csv", [[1, 2], [3, 5]])
    assert psvd.read(path, name="mine").name == "mine"


def test_large_compressed_file_is_unpacked_whole(monkeypatch):
    monkeypatch.setattr(archives, "TRUSTED_BYTES", 3)
    assert psvd.read(gzip.compress(b"1,2\n3,5")).X.tolist() == [[1, 2], [3, 5]]


def test_bad_sources(tmp_path):
    sources = {"Cannot open": tmp_path / "absent", "folder": tmp_path, "rb": io.StringIO("1"), "empty": []}
    for phrase, source in (sources | {"not a file": 3, "check the path": "1,2\n3\0"}).items():
        with pytest.raises(ReadError, match=phrase):
            psvd.read(source)


@pytest.mark.parametrize("kind", ["xlsx", "xls", "ods"])
def test_choice_of_sheet(read, make, kind):
    book = getattr(make, kind)({"cover": [["Version", 2]], "data": TABLE, "more": [[7, 8], [9, 1]]})
    data = read(book)
    assert_array_equal(data.X, X)
    assert (data.reading.format, data.reading.sheets) == (kind, ("cover", "data", "more"))
    assert_array_equal(read(book, sheet="more").X, [[7, 8], [9, 1]])
    with pytest.raises(ReadError, match='set sheet to one of "cover"'):
        read(book, sheet="nope")


@pytest.mark.parametrize("kind", ["xlsx", "xls", "ods"])
def test_sheet_with_title_margin_and_footer(read, make, kind):
    rows = [[], ["", "Report"], [], *[["", *row] for row in TABLE], ["", "Total", 9.5, 12.25], ["", "Source"]]
    data = read(getattr(make, kind)({"data": rows}))
    assert_array_equal(data.X, X)
    assert (data.row_names, data.reading.skip) == (["u", "v", "w"], 3)


def test_sheet_with_dates_and_numbers_typed_as_text(read, make):
    days = [datetime.datetime(2024, 1, day) for day in (1, 2)]
    data = read(make.xlsx({"s": [["day", 2019, 2020], [days[0], "1,5", 1.234], [days[1], "2,5", 4]]}))
    assert_array_equal(data.X, [[1.5, 1.234], [2.5, 4]])
    assert (data.columns, data.row_names) == (["2019", "2020"], ["2024-01-01", "2024-01-02"])


def test_choice_of_member_and_of_its_sheet(read, make):
    book = make.xlsx({"one": TABLE, "two": [[7, 8], [9, 1]]})
    archive = make.zip({"small.csv": b"1,2\n3,5", "book.xlsx": book, "__MACOSX/._book.xlsx": b"x" * 9999})
    assert read(archive).reading.sheets == ("small.csv", "book.xlsx :: one", "book.xlsx :: two")
    assert_array_equal(read(archive, sheet="small.csv").X, [[1, 2], [3, 5]])
    assert_array_equal(read(archive, sheet="book.xlsx :: two").X, [[7, 8], [9, 1]])


def test_parquet_columns_of_every_type(read):
    frame = pd.DataFrame(
        {
            "a": np.float32([1.1, np.nan, 3]),
            "kind": pd.Categorical(["u", None, "u"]),
            "day": pd.to_datetime(["2024-01-01"] * 3),
            "embedding": list(np.float32([[1, 2], [3, 4], [5, 6]])),
            "tags": [["x"], [], ["y", "z"]],
        },
        index=["r", "s", "t"],
    )
    data = read(frame.to_parquet())
    assert_array_equal(data.X, np.float32([[1.1, 1, 2], [np.nan, 3, 4], [3, 5, 6]]), strict=True)
    assert (data.row_names, data.labels["kind"].tolist()) == (["r", "s", "t"], ["u", "", "u"])
    assert "day" in data.labels and '"tags"' in data.notes[0]


@pytest.mark.parametrize(
    ("stored", "kept"), [("u1", "u1"), ("f4", "f4"), (">f8", "f8"), ("f2", "f4"), ("?", "u1")]
)
def test_arrays_keep_their_type(read, make, stored, kept):
    assert_array_equal(
        read(make.saved(np.save, np.eye(2, dtype=stored))).X, np.eye(2, dtype=kept), strict=True
    )


def test_record_array(read, make):
    records = np.array([tuple(row) for row in TABLE[1:]], dtype=[("k", "U1"), ("a", "f8"), ("b", ">f8")])
    data = read(make.saved(np.save, records))
    assert (data.X.tolist(), data.row_names) == (X, ["u", "v", "w"])


def test_stacks_of_pictures_become_rows(read, make):
    stack = np.arange(24, dtype=np.uint8).reshape(4, 2, 3)
    in_matlab = make.saved(scipy.io.savemat, {"faces": stack.transpose(1, 2, 0)})
    for file in (gzip.compress(make.idx(stack)), make.saved(np.save, stack), in_matlab):
        data = read(file)
        assert_array_equal(data.X, stack.reshape(4, 6), strict=True)
        assert data.image_shape == (2, 3)


def test_largest_matrix_is_chosen_and_vectors_label_it(read, make):
    file = make.saved(np.savez, small=np.eye(2), X=X, y=[0.0, 1, 1], who=["p", "q", "r"])
    data = read(file)
    assert data.reading.sheet == "X"
    assert {k: v.tolist() for k, v in data.labels.items()} == {"y": ["0", "1", "1"], "who": ["p", "q", "r"]}
    assert read(file, roles={"who": "name"}).row_names == ["p", "q", "r"]
    assert_array_equal(read(file, sheet="small").X, np.eye(2))


@pytest.mark.parametrize("layout", ["csr", "csc", "coo", "dia"])
def test_sparse_stays_sparse_and_takes_roles(read, make, layout):
    file = make.saved(sparse.save_npz, sparse.csr_array(make.matrix).asformat(layout))
    data = read(file, roles={"column 2": "label"})
    assert isinstance(data.X, sparse.csr_array)
    assert_array_equal(data.X.toarray(), make.matrix[:, [0, 2]])
    assert data.labels["column 2"].tolist() == ["0", "15", "9", "5"]


def test_matrix_inside_a_matlab_struct(read, make):
    data = read(make.saved(scipy.io.savemat, {"Problem": {"title": "A graph", "A": sparse.csc_array(X)}}))
    assert (data.reading.sheet, data.X.toarray().tolist()) == ("Problem.A", X)


def test_symmetric_matrix_market(read):
    data = read("%%MatrixMarket matrix coordinate pattern symmetric\n% a graph\n2 2 1\n2 1")
    assert_array_equal(data.X.toarray(), [[0, 1], [1, 0]])


def test_anndata(read, make):
    data = read(make.h5ad())
    assert isinstance(data.X, sparse.csr_array) and data.X.dtype == np.float32
    assert (data.columns, data.row_names) == (["a", "b", "c"], ["c1", "c2", "c3", "c4"])
    assert {k: v.tolist() for k, v in data.labels.items()} == {"kind": ["T", "B", "", "T"]}
    assert_array_equal(read(make.h5ad(), sheet="counts").X, 2 * make.matrix)


def test_anndata_categories_of_version_0_7(read, make):
    def older(file):
        del file["obs/kind"]
        file.update({"obs/kind": [1, 0, -1, 1], "obs/__categories/kind": ["B", "T"]})

    assert read(make.h5ad(older)).labels["kind"].tolist() == ["T", "B", "", "T"]


def test_anndata_records_of_version_0_6(read, make):
    def oldest(file):
        del file["obs"]
        file["obs"] = np.array([("c", 1), ("d", 0), ("e", 0), ("f", 1)], [("index", "S1"), ("kind", "i1")])
        file["uns/kind_categories"] = ["B", "T"]

    data = read(make.h5ad(oldest))
    assert (data.row_names, data.labels["kind"].tolist()) == (list("cdef"), list("TBBT"))


@pytest.mark.parametrize(
    ("array", "phrase"), [(np.eye(2) * 1j, "complex"), (np.array(["a"]), "text"), (np.empty((0, 3)), "empty")]
)
def test_array_that_is_no_real_matrix(read, make, array, phrase):
    with pytest.raises(ReadError, match=phrase):
        read(make.saved(np.save, array))


@pytest.mark.parametrize("version", ["5", "7.3"])
def test_matlab_structs_and_text(read, make, version):
    def cells(words):
        return words if version == "7.3" else np.array(words, object)

    problem = {"id": 7, "A": sparse.csc_array(X), "aux": {"kind": cells(["é", "b", "é"]), "title": "A graph"}}
    variables = {"Problem": problem, "version": 2, "names": cells(["left", "right"])}
    data = read(make.mat73(variables) if version == "7.3" else make.saved(scipy.io.savemat, variables))
    assert (data.reading.sheet, data.X.toarray().tolist()) == ("Problem.A", X)
    assert (data.columns, data.labels["Problem.aux.kind"].tolist()) == (["left", "right"], ["é", "b", "é"])


def test_matlab_matrix_of_characters_and_matrix_in_a_cell(read, make):
    trials = np.empty(2, object)
    trials[:] = [np.eye(2), np.array(X)]
    data = read(make.saved(scipy.io.savemat, {"C": trials, "kind": ["oak", "beech", "oak"]}))
    assert (data.reading.sheet, data.labels["kind"].tolist()) == ("C{2}", ["oak", "beech", "oak"])


@pytest.mark.parametrize("dtype", ["S8", h5py.string_dtype()])
def test_text_in_plain_hdf5(read, make, dtype):
    words = {"kind": ["é", "b", "é"], "names": ["left", "right"]}
    arrays = {name: np.array([word.encode() for word in words[name]], dtype) for name in words}
    data = read(make.hdf5(lambda file: file.update(arrays | {"X": X}), userblock_size=512))
    assert (data.columns, data.labels["kind"].tolist()) == (words["names"], words["kind"])


def test_table_of_records_in_hdf5(read, make):
    records = np.array([(row[0], row[1:]) for row in TABLE[1:]], dtype=[("k", "S1"), ("v", "f8", 2)])
    data = read(make.hdf5(lambda file: file.update({"table": records})))
    assert (data.X.tolist(), data.row_names) == (X, ["u", "v", "w"])


def test_hdf5_of_cell_ranger(read, make):
    counts = sparse.csc_array(make.matrix)
    parts = {"data": counts.data, "indices": counts.indices, "indptr": counts.indptr}
    parts |= {"barcodes": ["A", "C", "G"], "features/name": list("pqrs")}
    data = read(make.hdf5(lambda file: file.create_group("matrix").update(parts)), transpose=True)
    assert_array_equal(data.X.toarray(), make.matrix.T)
    assert (data.columns, data.row_names) == (list("pqrs"), list("ACG"))


def deflate64(make):
    archive = bytearray(make.zip({"x.csv": b"1,2\n3,4"}))
    archive[archive.index(b"PK\1\2") + 10] = 9
    return bytes(archive)


def blosc(make):
    def fill(file):
        node = file.create_dataset("X", (2, 2), "f8", compression=32001, allow_unknown_filter=True)
        node.id.write_direct_chunk((0, 0), bytes(32))

    return make.hdf5(fill)


def matlab_table(make):
    stream = io.BytesIO(make.mat73({"T": 1}))
    with h5py.File(stream, "r+") as file:
        file["T"].attrs["MATLAB_class"] = np.bytes_("table")
    return stream.getvalue()


def tiff_of_doubles(make):
    bits = b"\x02\x01\x03\0\x01\0\0\0"  # the tag BitsPerSample
    return make.picture(np.ones((2, 2), np.float32), "TIFF").replace(bits + b"\x20", bits + b"\x40")


@pytest.mark.parametrize("maker", [deflate64, blosc, matlab_table, tiff_of_doubles])
def test_what_is_valid_but_unsupported_is_called_that(make, maker):
    with pytest.raises(ReadError, match="does not support") as refusal:
        psvd.read(maker(make))
    assert "damaged" not in str(refusal.value)

"""The overrides that choose, turn, pivot and stack a table's rows and columns."""

import io
import json
import pickle
from dataclasses import asdict

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal
from scipy import sparse

import psvd
from psvd.io import ReadError
from tests.data.making import zipped

NAN = np.nan
GENES = (
    "gene,Length [nt],LFQ a,LFQ b,Reverse\nAbc1,900,1,2,\nDef2,700,3,4,+\nGhi3,800,5,6,\n__lost,0,70,80,\n"
)
LONG = "site,coast,metal,ppm\nn,yes,Cu,1\nn,yes,Zn,2\nn,yes,Zn,4\ns,no,Cu,5\n"
PIVOT = {"rows": "site", "columns": "metal", "values": "ppm"}
TWO_TABLES = "Mass\nid,a,b\nx,1.5,2\ny,3,4\n\nLength\nid,c,d\nx,5.5,6\ny,7,8\nz,9,10\n"
GCT = "#1.3\n2\t2\t1\t1\nid\tentrez\tw1\tw2\ndose\tna\t0\t50\np0\t17\t0.5\t1\np1\t93\t2\t3\n"


def read(source, **overrides):
    """Read, and check that the reading, sent through JSON, gives the same again."""
    source = source.encode() if isinstance(source, str) else source
    data = psvd.read(source, **overrides)
    fields = {name: value for name, value in asdict(data.reading).items() if name not in ("format", "sheets")}
    again = psvd.read(source, **json.loads(json.dumps(fields)))
    assert_array_equal(*(sparse.csr_array(each.X).toarray() for each in (again, data)))
    for field in ("columns", "row_names", "notes", "doubts"):
        assert getattr(again, field) == getattr(data, field)
    return data


def saved(array):
    np.save(buffer := io.BytesIO(), array)
    return buffer.getvalue()


def test_a_name_outranks_a_pattern_in_any_order():
    for roles in ({"LFQ *": "ignore", "LFQ b": "variable"}, {"LFQ b": "variable", "LFQ *": "ignore"}):
        assert read(GENES, roles=roles).columns == ["Length [nt]", "LFQ b"]


def test_brackets_in_a_pattern_stand_for_themselves():
    assert read(GENES, keep_columns="* [nt]").columns == ["Length [nt]"]


def test_rows_and_columns_are_chosen_before_transposing():
    data = read(GENES, keep_columns=["LFQ *"], drop_rows=["__*"], drop_where={"Reverse": "+"}, transpose=True)
    assert_array_equal(data.X, [[1, 5], [2, 6]])
    assert (data.columns, data.row_names) == (["Abc1", "Ghi3"], ["LFQ a", "LFQ b"])
    assert '"__lost"' in " ".join(data.notes) and 'where "Reverse" is "+"' in " ".join(data.notes)


def test_a_number_is_found_however_it_is_written():
    assert_array_equal(read("a,b\n1.0,5\n2,6\n1,7\n3,8", drop_where={"a": 1}).X, [[2, 6], [3, 8]])


@pytest.mark.parametrize("override", ["roles", "file_roles"])
def test_an_axis_names_the_variables(override):
    data = read("nm,a,b\n400.5,1,2\n410,3,4\n", transpose=True, **{override: {"nm": "name"}})
    assert (data.columns, data.X.tolist()) == (["400.5", "410"], [[1, 3], [2, 4]])


def test_annotation_rows_of_numbers_become_labels():
    text = "gene,s1,s2\ndose,0,50\nAbc1,1.5,2\nDef2,3,4\n"
    assert read(text, label_rows=1, transpose=True).labels["dose"].tolist() == ["0", "50"]
    assert read(text, label_rows=1).row_names == ["Abc1", "Def2"]


@pytest.mark.parametrize("above", ["", "A title\n"])
def test_header_rows_are_joined_where_names_clash(above):
    text = above + ",Cu,,Zn,\nSample,Conc,RSD,Conc,RSD\ns0,1.5,2,3,4\ns1,5,6,7,8\n"
    assert read(text).columns == ["Cu Conc", "Cu RSD", "Zn Conc", "Zn RSD"]
    assert read(text, header_rows=1).columns == ["Conc", "RSD", "Conc (2)", "RSD (2)"]


def test_header_rows_are_joined_on_request():
    assert read("mass,length\nkg,m\n1.5,2\n3,4\n", header_rows=2).columns == ["mass kg", "length m"]


def test_pivoting_averages_repeats_and_keeps_what_describes_the_rows():
    data = read(LONG, pivot=PIVOT)
    assert_array_equal(data.X, [[1, 3], [5, NAN]])
    assert (data.row_names, data.columns) == (["n", "s"], ["Cu", "Zn"])
    assert data.labels["coast"].tolist() == ["yes", "no"] and "Averaged the values of 1 pair" in data.notes[1]


def test_absent_pairs_can_be_zeros_of_a_sparse_matrix():
    X = read(LONG, pivot=PIVOT | {"absent": "zero"}, transpose=True).X
    assert sparse.issparse(X) and X.toarray().tolist() == [[1, 5], [3, 0]]


def test_numeric_keys_are_sorted():
    pivot = {"rows": "u", "columns": "t", "values": "v"}
    assert read("u,t,v\na,10,1.5\na,9,2\nb,10,3\nb,9,4\n", pivot=pivot).columns == ["9", "10"]


def test_one_of_several_tables():
    assert [doubt.remedy for doubt in read(TWO_TABLES).doubts] == [{"table": 1}, {"table": 2}]
    assert '"Length"' in read(TWO_TABLES).doubts[1].text
    assert_array_equal(read(TWO_TABLES, table=1).X, [[1.5, 2], [3, 4]])
    second = read(TWO_TABLES, table=2)
    assert (second.columns, second.row_names, second.doubts) == (["c", "d"], ["x", "y", "z"], [])


def test_files_are_stacked_by_their_keys_in_the_order_of_their_names():
    files = {
        "ill/s10.csv": "k,n\nb,3\na,4\n",
        "ill/s2.csv": "k,n\na,1\nb,2\n",
        "well/s1.csv": "k,n\na,5\nb,6\nc,7",
    }
    data = read(zipped(files | {"notes.md": "About 3 samples."}), stack=True)
    assert_array_equal(data.X, [[1, 2, NAN], [4, 3, NAN], [5, 6, 7]])
    assert (data.row_names, data.labels["folder"].tolist()) == (["s2", "s10", "s1"], ["ill", "ill", "well"])
    assert '"notes.md"' in " ".join(data.notes)


def test_axes_that_nearly_agree_are_taken_as_one():
    files = [
        (f"{k}.csv", f"nm,a,b\n{400.5 + k / 100},{k},7\n410,2,8\n420,3,{k}\n".encode()) for k in range(3)
    ]
    data = read(files, stack="b")
    assert_array_equal(data.X, [[7, 8, 0], [7, 8, 1], [7, 8, 2]])
    assert "differs a little" in " ".join(data.notes)


def test_files_of_one_row_and_vectors_are_stacked():
    rows = [(f"{k}.csv", f"a,b\n{k}.5,{k}\n".encode()) for k in range(3)]
    vectors = [(f"{k}.npy", saved(np.array([k + 0.5, k]))) for k in range(3)]
    for files in (rows, vectors):
        assert_array_equal(read(files, **read(files).doubts[0].remedy).X, [[0.5, 0], [1.5, 1], [2.5, 2]])


def test_unlike_files_raise_no_doubt():
    files = {"a.csv": "x,y\n1.5,2\n3,1\n2,2", "b.csv": "k,n\na,1\nb,2", "c.csv": "k,n\nu,1\nv,2\nw,3"}
    assert read(zipped(files)).doubts == []


def test_values_below_a_limit_are_a_share_of_it():
    text = "id;As;Cd;Pb\na;<0,5;< 0,1;<LOD\nb;2;<0,2;4\nc;3,5;<0,4;>100\nd;1;7;6\n"
    data = read(text)
    assert_array_equal(data.X, [[0.25, 0.05, 2], [2, 0.1, 4], [3.5, 0.2, 100], [1, 7, 6]])
    assert "4 values below a detection limit as half the limit" in " ".join(data.notes)
    assert read(text, below_limit=0).X[0].tolist() == [0, 0, 0]


@pytest.mark.parametrize("form", ["{} - {}", "{}={}", "{}. {}", "({}) {}", "{1} ({0})", "{} ({})"])
def test_answers_on_a_labelled_scale_are_numbers(form):
    never, often = form.format(1, "Never"), form.format(4, "Often")
    assert_array_equal(
        read(f"Q1,Q2\n{never},{often}\n{often},{often}\n{often},{never}").X, [[1, 4], [4, 4], [4, 1]]
    )


@pytest.mark.parametrize(
    "classes",
    [
        ["<18", "18-25", ">65"],
        ["1 - Paris", "2 - Lyon", "3 - Nice"],
        ["1-May", "2-May", "3-May"],
        ["1 day", "2 weeks", "3 years"],
    ],
)
def test_classes_with_numbers_in_them_stay_labels(classes):
    data = read("k,x\n" + "".join(f"{name},{i * i}.5\n" for i, name in enumerate(classes * 3)))
    assert data.columns == ["x"] and data.labels["k"].tolist() == classes * 3


def test_placeholders_are_missing_on_request():
    text = "a,b\n1.5,2\n-999,4\n3,1\n2,9\n"
    assert_array_equal(read(text, **read(text).doubts[0].remedy).X[:, 0], [1.5, NAN, 3, 2])


def test_measurements_among_many_words_are_offered():
    text = "a,b\n" + "".join(
        f"{i % 5}.5,{cell}\n" for i, cell in enumerate(["lost", "spilt", "trace", 1.5, 2.5, 4.5])
    )
    assert read(text).columns == ["a"] and read(text, **read(text).doubts[0].remedy).columns == ["a", "b"]


def test_gct_states_its_layout_and_is_not_turned_unasked():
    data = read(GCT)
    assert data.X.tolist() == [[0.5, 1], [2, 3]] and data.doubts[0].remedy == {"transpose": True}
    turned = read(GCT, transpose=True)
    assert (turned.columns, turned.labels["dose"].tolist(), turned.doubts) == (["p0", "p1"], ["0", "50"], [])


def test_arrays_are_shaped_too():
    X = np.arange(12, dtype=np.float32).reshape(3, 4) ** 2
    data = read(saved(X), keep_columns=["column 2", "column 4"], drop_rows=["2"])
    assert data.X.dtype == np.float32 and data.X.tolist() == [[1, 9], [81, 121]]
    curves = np.column_stack([np.linspace(400, 500, 30), np.sin(np.linspace(0, 5, 30)[:, None] + [0, 1, 2])])
    assert_array_equal(read(saved(curves), **read(saved(curves)).doubts[0].remedy).X, curves[:, 1:].T)


def test_a_data_frame_keeps_its_names_and_labels():
    frame = pd.DataFrame(
        {"mass": [1.5, 2, 3], "kind": ["a", "b", "a"], "grade": pd.Categorical([1, 2, None])}
    )
    data = psvd.read(frame.assign(count=pd.array([4, None, 6], "Int64")).set_axis(["x", "y", "z"]))
    assert_array_equal(data.X, [[1.5, 4], [2, NAN], [3, 6]])
    assert (data.columns, data.row_names) == (["mass", "count"], ["x", "y", "z"])
    assert {name: cells.tolist() for name, cells in data.labels.items()} == {
        "kind": ["a", "b", "a"],
        "grade": ["1", "2", ""],
    }


def test_doubts_outlast_pickling():
    data = read(TWO_TABLES)
    assert pickle.loads(pickle.dumps(data)).doubts == data.doubts != []


def test_spaces_that_look_alike_make_one_group():
    labels = read("k,a\nNew York,1.5\nNew\u00a0York,2\nNew\u202fYork\u200b,3\nRome,5\n").labels["k"]
    assert labels.tolist() == ["New York"] * 3 + ["Rome"]


@pytest.mark.parametrize(
    ("overrides", "phrase"),
    [
        ({"keep_columns": ["iBAQ *"]}, 'no column "iBAQ \\*"'),
        ({"keep_columns": ["gene"]}, "holds no numbers"),
        ({"keep_columns": {"a": 1}}, "a list of names"),
        ({"drop_rows": ["Total"]}, 'no row "Total"'),
        ({"drop_rows": ["*"]}, "No rows are left"),
        ({"drop_where": {"Decoy": "+"}}, 'no column "Decoy"'),
        ({"file_roles": {"gene": "axis"}}, "no role"),
        ({"label_rows": 4}, "set label_rows to fewer"),
        ({"header_rows": 9}, "set header_rows to fewer"),
        ({"table": 2}, "holds 1 table"),
        ({"pivot": {"rows": "gene"}}, "three columns"),
        ({"pivot": {"rows": "gene", "columns": "gene", "values": "LFQ a"}}, "twice"),
        ({"pivot": {"rows": "LFQ a", "columns": "LFQ b", "values": "gene"}}, "holds no numbers"),
        ({"stack": True}, "only one table"),
        ({"below_limit": 2}, "from 0 to 1"),
        ({"missing_values": ["none"]}, "a list of numbers"),
    ],
)
def test_impossible_shaping(overrides, phrase):
    with pytest.raises(ReadError, match=phrase):
        psvd.read(GENES.encode(), **overrides)

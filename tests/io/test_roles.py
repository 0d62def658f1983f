"""What each column is taken for, and transposing."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal

from psvd.io import ReadError

N = 60
RNG = np.random.default_rng(0)
MEASURED = pd.DataFrame(RNG.normal(5, 1, (N, 3)).round(2), columns=["x", "y", "z"])
CODES = RNG.integers(0, 3, N)
SERIALS = RNG.permutation(N) * 7919 + 800_000
GENES = "gene,about,s1,s2,s3\ntissue,,gut,gut,lung\nAbc1,kinase,0,5,2\nDef2,pump,7,1,0\n"


def with_column(name, values, place=0, header=True):
    frame = MEASURED.copy()
    frame.insert(place, name, values)
    return frame.to_csv(index=False, header=header)


@pytest.mark.parametrize(
    ("name", "values", "role"),
    [
        ("Id", range(1, N + 1), "name"),
        ("anything", range(1, N + 1), "name"),
        ("PassengerId", SERIALS, "name"),
        ("store_id", CODES + 100, "label"),
        ("Unnamed: 0", range(N), "name"),
        ("class", CODES, "label"),
        ("sorted", np.sort(CODES), "label"),
        ("year", CODES + 2007, "label"),
        ("when", CODES + 20240101, "label"),
        ("when", pd.date_range("2024-01-01", periods=N), "name"),
        ("date", CODES + 45000.5, "label"),
        ("at", np.arange(N) * 60 + 1_700_000_000, "label"),
        ("colour", np.array(["red", "blue", "None"])[CODES], "label"),
        ("ok", CODES > 0, "label"),
        ("ticket", np.where(CODES > 0, SERIALS.astype(str), [f"PC {k}" for k in SERIALS]), "label"),
    ],
)
def test_column_that_is_no_variable(read, name, values, role):
    data = read(with_column(name, values))
    assert_array_equal(data.X, MEASURED)
    assert data.reading.roles[name] == role
    assert any(f'"{name}"' in note for note in data.notes)


@pytest.mark.parametrize(
    ("values", "place", "role"), [(range(N), 0, "name"), (SERIALS, 0, "name"), (CODES, 3, "label")]
)
def test_column_that_is_no_variable_without_a_header(read, values, place, role):
    data = read(with_column("", values, place, header=False))
    assert_array_equal(data.X, MEASURED)
    assert data.reading.roles[f"column {place + 1}"] == role


@pytest.mark.parametrize("name", ["acid", "humid", "NO", "NO2", "width", "number of rooms", "yearly income"])
def test_measurement_with_a_similar_name_stays(read, name):
    assert read(with_column(name, SERIALS % 47)).columns[0] == name


@pytest.mark.parametrize(("name", "values"), [("population", SERIALS), ("children", CODES)])
def test_doubtful_column_stays_with_a_note(read, name, values):
    data = read(with_column(name, values))
    assert data.columns[0] == name and f'Kept "{name}"' in data.notes[0]


def test_index_of_a_filtered_frame(read):
    data = read(MEASURED[CODES > 0].to_csv())
    assert data.row_names == [str(i) for i in np.flatnonzero(CODES)]


def test_numbered_header_of_pandas(read):
    assert_array_equal(read(pd.DataFrame(MEASURED.to_numpy()).to_csv(index=False)).X, MEASURED)


@pytest.mark.parametrize("top", [2, 4, 17, 256])
@pytest.mark.parametrize("header", [True, False])
def test_counts_and_pixels_keep_their_columns(read, top, header):
    counts = pd.DataFrame(np.random.default_rng(top).integers(0, top, (N, 64))).add_prefix("w")
    counts = counts.rename(columns={"w20": "class", "w30": "year"})
    assert_array_equal(read(counts.to_csv(index=False, header=header)).X, counts)


def test_named_label_beside_pixels(read):
    pixels = pd.DataFrame(RNG.integers(0, 256, (N, 64))).add_prefix("pixel")
    data = read(pd.concat([pd.Series(CODES, name="label"), pixels], axis=1).to_csv(index=False))
    assert_array_equal(data.X, pixels)
    assert data.labels["label"].tolist() == [str(code) for code in CODES]


@pytest.mark.parametrize("row", [0, 30, N - 1])
@pytest.mark.parametrize("header", [True, False])
def test_stray_word_costs_one_cell_and_is_noted(read, row, header):
    data = read(with_column("w", ["broken" if i == row else i / 7 for i in range(N)], header=header))
    assert data.X.shape == (N, 4)
    assert np.argwhere(np.isnan(data.X)).tolist() == [[row, 0]]
    assert f'"broken" in row {row + 1}' in data.notes[-1]


def test_constant_column_stays(read):
    assert read(with_column("k", 14.62)).columns == ["k", "x", "y", "z"]


def test_placeholder_is_noted(read):
    assert "-999" in read(with_column("w", np.where(CODES, 1.5, -999))).notes[-1]


def test_labels_are_strings_and_blank_where_missing(read):
    labels = read("k,a,b\nu,1,2\nNA,3,4\nNone,5,6\nu,7,8\n,9,1").labels["k"]
    assert labels.dtype.kind == "U" and labels.tolist() == ["u", "", "None", "u", ""]


def test_notes_are_grouped(read):
    names = [f"t{j}" for j in range(500)]
    notes = read(",".join(["a", *names]) + ("\n1.5" + ",w" * 500) * 3).notes
    assert len(notes) == 1 and "495 more" in notes[0]


def test_roles_can_be_set(read):
    data = read(with_column("id", range(N)), roles={"id": "variable", "x": "name", "y": "ignore"})
    assert data.columns == ["id", "z"]
    assert data.row_names == [str(value) for value in MEASURED.x]


@pytest.mark.parametrize(
    ("roles", "phrase"),
    [
        ({"nope": "label"}, 'no column "nope"'),
        ({"a": "colour"}, "no role"),
        ({"k": "variable"}, "holds no numbers"),
        ({"a": "name", "b": "name"}, "Only one"),
        ({"a": "label", "b": "ignore"}, "No column is a variable"),
    ],
)
def test_impossible_roles(read, roles, phrase):
    with pytest.raises(ReadError, match=phrase):
        read("k,a,b\nu,1,2\nv,3,4", roles=roles)


def test_transposed_gene_table(read):
    data = read(GENES, transpose=True)
    assert_array_equal(data.X, [[0, 7], [5, 1], [2, 0]])
    assert (data.columns, data.row_names) == (["Abc1", "Def2"], ["s1", "s2", "s3"])
    assert data.labels["tissue"].tolist() == ["gut", "gut", "lung"]
    assert '"about"' in " ".join(data.notes)


def test_roles_name_the_columns_after_transposing(read):
    assert read(GENES, transpose=True, roles={"Def2": "label"}).labels["Def2"].tolist() == ["7", "1", "0"]


def test_series_matrix_has_its_annotations_above_the_header(read):
    text = (
        '!Series_title\t"A study"\n\n!Sample_source\t"gut"\t"gut"\t"lung"\n!series_matrix_table_begin\n'
        '"ID_REF"\t"GSM1"\t"GSM2"\t"GSM3"\n"1007_at"\t1.5\t2\t3\n"1053_at"\t4\t5\t6\n!series_matrix_table_end\n'
    )
    data = read(text, transpose=True)
    assert_array_equal(data.X, [[1.5, 4], [2, 5], [3, 6]])
    assert data.row_names == ["GSM1", "GSM2", "GSM3"]
    assert data.labels["Sample_source"].tolist() == ["gut", "gut", "lung"]


def test_transposed_plain_matrix(read):
    matrix = np.column_stack([np.arange(N), MEASURED, CODES])
    data = read(pd.DataFrame(matrix.T).to_csv(index=False, header=False), transpose=True, header=False)
    assert data.X.shape[0] == N and data.labels.keys() <= {"column 5"}
    assert_array_equal(read("1 2 3\n4 5 6", transpose=True).X, [[1, 4], [2, 5], [3, 6]])

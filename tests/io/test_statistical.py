"""SPSS, Stata, SAS and R: what their codes, factors and missing values become."""

import datetime
import struct

import numpy as np
import pandas as pd
import pyreadstat
import pytest
from numpy.testing import assert_array_equal

from psvd.io import ReadError

AGREE = {1: "No", 2: "Perhaps", 3: "Yes"}
SURVEY = pd.DataFrame(
    {
        "team": [1, 2, 2, 1],
        "q1": [1, 3, 2, 3],
        "q2": [2, 2, 1, 3],
        "q3": [3, 1, 1, 2],
        "mood": [0, 4, 7, 10],
    }
)
CODEBOOKS = {"team": {1: "Rød", 2: "Blå"}, "mood": {0: "Worst", 10: "Best"}}
CODEBOOKS |= dict.fromkeys(["q1", "q2", "q3"], AGREE)


@pytest.mark.parametrize("write", [pyreadstat.write_sav, pyreadstat.write_dta])
def test_classes_become_labels_and_scales_stay_numbers(read, make, write):
    file = make.written(write, SURVEY, variable_value_labels=CODEBOOKS)
    data = read(file)
    assert data.labels["team"].tolist() == ["Rød", "Blå", "Blå", "Rød"]
    assert_array_equal(data.X, SURVEY.iloc[:, 1:])
    swapped = read(file, roles={"team": "variable", "q1": "label"})
    assert swapped.X[:, 0].tolist() == [1, 2, 2, 1]
    assert swapped.labels["q1"].tolist() == ["No", "Yes", "Perhaps", "Yes"]


def test_declared_missing_values_and_dates_of_spss(read, make):
    days = [datetime.date(2024, 1, day) for day in (1, 2, 3)]
    frame = pd.DataFrame({"when": days, "age": [31, 99, 45], "height": [1.7, 1.8, np.nan]})
    data = read(make.written(pyreadstat.write_sav, frame, missing_ranges={"age": [99]}))
    assert_array_equal(data.X, [[31, 1.7], [np.nan, 1.8], [45, np.nan]])
    assert data.row_names == ["2024-01-01", "2024-01-02", "2024-01-03"]


def test_old_stata_file_in_a_code_page(read, make):
    frame = pd.DataFrame({"town": ["Alès", "Köln"], "a": [1.5, 2], "b": [3.5, 4]})
    assert read(make.saved(frame.to_stata, write_index=False, version=114)).row_names == ["Alès", "Köln"]


def test_declared_size_is_refused_before_reading(read, make):
    file = bytearray(make.saved(SURVEY.to_stata, version=114))
    file[6:10] = struct.pack("<i", 2 * 10**9)  # the number of cases
    with pytest.raises(ReadError, match="limit"):
        read(bytes(file))


def r_object(value, kind=None, **attributes):
    """Serialise as R does ("R Internals", section 1.8), for objects that rdata cannot write."""

    def whole(*numbers):
        return struct.pack(f">{len(numbers)}i", *numbers)

    def string(text):
        return whole(9, -1) if text is None else whole(9, len(text.encode())) + text.encode()

    if isinstance(value, bytes):
        return value
    if kind == "S4":
        code, body = 25, b""
    elif all(isinstance(item, bytes) for item in value):
        code, body = 19, whole(len(value)) + b"".join(value)
    elif isinstance(value[0], str):
        code, body = 16, whole(len(value)) + b"".join(map(string, value))
    elif isinstance(value[0], int):
        code, body = 13, whole(len(value), *value)
    else:
        code, body = 14, whole(len(value)) + struct.pack(f">{len(value)}d", *value)
    pairs = [
        whole(0x402, 1) + string(name.strip("_").replace("_", ".")) + r_object(item)
        for name, item in attributes.items()
    ]
    return whole(code | 0x200 * bool(pairs)) + body + b"".join(pairs) + whole(254) * bool(pairs)


def rds(value, kind=None, **attributes):
    return b"X\n" + struct.pack(">3i", 2, 0x40300, 0x20300) + r_object(value, kind, **attributes)


NA = -(2**31)


def test_r_frame_with_factors_dates_and_a_matrix_column(read):
    columns = {
        "kind": r_object([2, NA, 1], levels=["oak", "elm"], class_=["factor"]),
        "day": r_object([0.0, 1.0, 365.0], class_=["Date"]),
        "count": r_object([4, NA, 6]),
        "NIR": r_object([0.1, 0.2, 0.3, 0.4, 0.5, 0.6], dim=[3, 2]),
    }
    file = rds(list(columns.values()), names=list(columns), row_names=["p", "q", "r"], class_=["data.frame"])
    data = read(file)
    assert_array_equal(data.X, [[4, 0.1, 0.4], [np.nan, 0.2, 0.5], [6, 0.3, 0.6]])
    assert (data.columns, data.row_names) == (["count", "NIR 1", "NIR 2"], ["p", "q", "r"])
    assert data.labels["kind"].tolist() == ["elm", "", "oak"]
    assert data.labels["day"].tolist() == ["1970-01-01", "1970-01-02", "1971-01-01"]


def test_largest_matrix_of_an_r_list_with_its_names_and_classes(read):
    dimnames = r_object([r_object(["p", "q", "r"]), r_object(["a", "b"])])
    members = {
        "small": r_object([1.0, 0.0, 0.0, 1.0], dim=[2, 2]),
        "tab": r_object([1, 2, 3, 4, 5, 7], dim=[3, 2], dimnames=dimnames),
        "site": r_object([1, 1, 2], levels=["dry", "wet"], class_=["factor"]),
    }
    data = read(rds(list(members.values()), names=list(members)))
    assert data.X.tolist() == [[1, 4], [2, 5], [3, 7]]
    assert (data.columns, data.row_names) == (["a", "b"], ["p", "q", "r"])
    assert data.labels["site"].tolist() == ["dry", "dry", "wet"]
    assert data.reading.sheets == ("data$small", "data$tab")


def test_sparse_and_distance_matrices_of_r(read):
    slots = {"i": [0, 2, 1], "p": [0, 2, 3], "x": [1.5, 2.0, 3.0], "Dim": [3, 2]}
    assert read(rds([], "S4", **slots, class_=["dgCMatrix"])).X.toarray().tolist() == [
        [1.5, 0],
        [0, 3],
        [2, 0],
    ]
    distances = read(rds([1.0, 2.0, 3.0], Labels=["p", "q", "r"], class_=["dist"]))
    assert (distances.X.tolist(), distances.columns) == ([[0, 1, 2], [1, 0, 3], [2, 3, 0]], ["p", "q", "r"])


def test_r_file_without_numbers(read):
    with pytest.raises(ReadError, match="no data frame or matrix"):
        read(rds(["only", "words"]))

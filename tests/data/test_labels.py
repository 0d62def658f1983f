import io

import numpy as np
import pandas as pd
import pytest

import psvd
from psvd.data import groups
from psvd.data.sample_sheet import match


def named(*names):
    return psvd.Dataset(np.arange(2.0 * len(names)).reshape(-1, 2) ** 2, ["a", "b"], list(names))


def workbook(frame):
    frame.to_excel(file := io.BytesIO(), index=False)
    return file.getvalue()


FRAME = pd.DataFrame({"dose": [5.0, np.nan, 1], "id": ["s3", "s1", "s2"], "kind": ["z", "x", "y"]})
SHEETS = {
    "csv": b"dose;id;kind\n5;s3;z\nNA; s1 ;x\n1;s2;y\n",
    "a column for each sample": b"id,s3,s1,s2\ndose,5,,1\nkind,z,x,y\n",
    "from R": b'"","dose","id","kind"\n"1",5,"s3","z"\n"2",NA,"s1","x"\n"3",1,"s2","y"\n',
    "workbook": workbook(FRAME),
    "frame": FRAME,
    "index": FRAME.set_index("id"),
    "columns": FRAME.to_dict("list"),
}


@pytest.mark.parametrize("form", SHEETS)
def test_a_sheet_joins_by_name_in_any_order(form):
    labels = psvd.clean(named("s1", "s2", "s3"), sample_sheet=SHEETS[form]).labels
    assert {name: list(label) for name, label in labels.items()} == {
        "dose": ["", "1", "5"],
        "kind": list("xyz"),
    }


def test_a_sheet_with_no_header_loses_no_sample():
    labels = psvd.clean(named("s1", "s2", "s3"), sample_sheet=b"s2,y\ns1,x\ns3,z\n").labels
    assert list(labels["column 2"]) == list("xyz")


def test_names_that_are_numbers_keep_their_spelling():
    data = psvd.clean(named("007", "07", "7"), sample_sheet=b"id,kind\n7,c\n007,a\n07,b\n")
    assert list(data.labels["kind"]) == list("abc")


def test_near_misses_are_offered_and_joined_only_when_accepted():
    data = named("wt.1", "X2_ko", "bam/S3.sorted.bam", "contrl_4", "patient 11", "same")
    sheet = {"id": ["WT-1", "2_ko", "S3", "control_4", "patient 12", "same"], "kind": list("abcdef")}
    found = match(data.row_names, sheet)
    assert found.near_misses == dict(zip(data.row_names[:4], sheet["id"][:4], strict=True))
    joined = psvd.clean(data, sample_sheet=sheet)
    assert list(joined.labels["kind"]) == ["", "", "", "", "", "f"]
    for words in ('Not in the sheet: "wt.1"', 'Only in the sheet: "WT-1"', '"wt.1" may be "WT-1"'):
        assert words in " ".join(joined.notes)
    assert list(psvd.clean(data, sample_sheet=sheet, matches=found.near_misses).labels["kind"]) == [
        *"abcd",
        "",
        "f",
    ]


def test_a_name_with_two_likely_partners_gets_neither():
    assert match(["a1", "b"], {"id": ["A-1", "A_1", "b"], "kind": list("xyz")}).near_misses == {}


@pytest.mark.parametrize(
    ("sheet", "words"),
    [
        ({"id": ["a", "b"], "kind": ["x", "y"]}, "transpose the table"),
        ({"id": ["p", "q"], "kind": ["x", "y"]}, "names none of the rows"),
        ({"id": ["s1", "s1"], "kind": ["x", "y"]}, '"s1" on two lines that differ'),
        ({"id": ["s1", "s2"]}, "at least one more"),
        ([1, 2], "give a file"),
    ],
)
def test_a_sheet_that_cannot_be_joined_says_why(sheet, words):
    with pytest.raises(ValueError, match=words):
        psvd.clean(named("s1", "s2"), sample_sheet=sheet)


def test_typed_groups_by_order_or_by_name():
    data = named("s1", "s2", "s3")
    labels = psvd.clean(data, groups={"g": ["x", 2, None], "h": {"s3": "z"}}, leave_out=["s1"]).labels
    assert (list(labels["g"]), list(labels["h"])) == (["2", ""], ["", "z"])
    for typed, words in [(["x"], "do not fit 3 rows"), ({"s4": "x"}, "no such row")]:
        with pytest.raises(ValueError, match=words):
            psvd.clean(data, groups={"g": typed})


def test_groups_from_a_part_of_the_names():
    data = named("wt1_liver", "wt2_brain", "ko1_liver", "ko2_brain")
    assert groups.useful_parts(data.row_names) == {"1 letters": ["wt", "ko"], "2": ["liver", "brain"]}
    labels = psvd.clean(data, name_parts={"strain": "1 letters", "organ": -1}).labels
    assert (list(labels["strain"]), list(labels["organ"])) == (
        ["wt", "wt", "ko", "ko"],
        ["liver", "brain"] * 2,
    )
    with pytest.raises(ValueError, match="No row's name has a part 3"):
        psvd.clean(data, name_parts={"g": 3})

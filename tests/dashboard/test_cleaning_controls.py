import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from dashboard.visitor import pairing
from dashboard.visitor.source import Files, Source, load

NAMES = ["wt_1", "wt_2", "wt_3", "ko_1", "ko_2", "ko_3"]
SHEET = b"id,batch\nko_3,b\nko_2,a\nko_1,b\nwt_3,a\nwt_2,b\nwt_1,a\n"


@pytest.fixture
def counts():
    values = np.random.default_rng(0).poisson(np.geomspace(1, 5000, 120), (6, 120))
    return pd.DataFrame(values, NAMES, [f"g{j}" for j in range(120)])


def uploaded(visitor):
    return visitor["own"]["upload"]


def upload_sheet(visitor, content):
    next(box for box in visitor.app.file_uploader if box.label == "Sample sheet").upload("sheet.csv", content)
    return visitor.run()


def test_the_offer_is_taken_or_declined(visit, counts):
    visitor = visit("data").upload("counts.csv", counts.to_csv()).set(prep="standardised")
    visitor.click("Normalise the counts")
    assert (uploaded(visitor).source.cleaning, visitor["prep"]) == ({"normalise": "vst"}, "centred")
    assert "These look like counts" not in visitor.words
    assert "These look like counts" in visitor.choose("Normalise the rows", "").words
    assert "These look like counts" not in visitor.click("No thanks").words


def test_a_sheet_that_names_the_columns_turns_the_table_and_near_misses_wait(visit, counts):
    visitor = visit("data").upload("counts.csv", counts.T.to_csv())
    upload_sheet(visitor, SHEET.replace(b"wt_1", b"WT.1"))
    assert list(uploaded(visitor).data.labels["batch"]) == ["", *"babab"]
    visitor.click("Match this name")
    assert list(uploaded(visitor).data.labels["batch"]) == list("ababab")
    assert not uploaded(visitor.click("Remove it")).data.labels


def test_a_sheet_for_other_samples_changes_nothing(visit, counts):
    visitor = upload_sheet(visit("data").upload("counts.csv", counts.to_csv()), b"id,batch\np,a\nq,b\n")
    assert "names none of the rows" in visitor.words and not uploaded(visitor).source.cleaning


def test_groups_from_the_names(visit, counts):
    visitor = visit("data").upload("counts.csv", counts.to_csv())
    next(box for box in visitor.app.multiselect if box.label.startswith("Groups from")).set_value(["1"])
    assert list(uploaded(visitor.run()).data.labels["name part 1"]) == ["wt"] * 3 + ["ko"] * 3


def test_two_files_pair_only_if_one_describes_the_other(counts):
    for table, options in [(counts.T, {"transpose": True}), (counts, {})]:
        source = pairing.source_of(Files([("sheet.csv", SHEET), ("counts.csv", table.to_csv().encode())]))
        assert source.options == options and list(load(source).data.labels["batch"]) == list("ababab")
    one_sample_each = [(f"{name}.csv", counts.loc[name].to_csv().encode()) for name in NAMES[:2]]
    two_halves = [
        ("a.csv", counts.T.iloc[:, :3].to_csv().encode()),
        ("b.csv", counts.T.iloc[:, 3:].to_csv().encode()),
    ]
    assert pairing.source_of(Files(one_sample_each)) is None and pairing.source_of(Files(two_halves)) is None


def test_leaving_out_finds_the_row_though_names_repeat_and_rows_were_dropped():
    content = b"name,a,b\nAnn,1,\nBo,2,7\nCy,4,1\nBo,8,3\nDi,5,5\nEd,6,0\nFay,3,9\n"
    loaded = load(Source(Files([("t.csv", content)]), {"roles": {"name": "name"}}))
    loaded = load(loaded.leaving_out([2, 1]), loaded)
    assert_allclose(loaded.data.left_out.X, [[4, 1], [8, 3]])
    assert_allclose(load(loaded.putting_back([0]), loaded).data.left_out.X, [[8, 3]])


def test_a_new_reading_forgets_the_rows_and_columns_that_are_gone(counts):
    cleaning = {"leave_out": ["wt_1"], "supplementary": ["g1"], "groups": {"g": {"wt_2": "x"}}, "log1p": True}
    files = Files([("counts.csv", counts.to_csv().encode())])
    turned = load(Source(files, {"transpose": True}, {}, cleaning), load(Source(files, {}, {}, cleaning)))
    assert turned.source.cleaning == {"log1p": True}


def test_a_table_that_needs_no_cleaning_is_held_once():
    loaded = load(Source("wine"))
    assert loaded.data.X is loaded.parsed.X and loaded.nbytes == loaded.data.X.nbytes


def test_a_source_survives_json_and_a_strangers_design_is_bounded():
    source = Source("synthetic", {"rows": 9}, {(0, 1): np.nan}, {"missing": "mean"})
    assert Source.from_json(source.to_json()).key == source.key
    with pytest.raises(ValueError, match="cannot make"):
        Source.from_json(source.to_json() | {"design": {"rows": 10**9}})


def test_rows_that_the_sheet_lacks_can_be_dropped(visit, counts):
    visitor = visit("data").upload("counts.csv", counts.T.assign(other=counts.iloc[0] + 1).to_csv())
    upload_sheet(visitor, SHEET).click("Drop 1 row")
    assert uploaded(visitor).data.row_names == NAMES


def test_samples_with_numbers_for_names_are_paired(counts):
    table = counts.set_axis(range(101, 107)).T.rename_axis("gene").to_csv().encode()
    sheet = pd.DataFrame({"id": range(101, 107), "batch": list("aaabbb")}).to_csv(index=False).encode()
    loaded = load(pairing.source_of(Files([("counts.csv", table), ("sheet.csv", sheet)])))
    assert loaded.data.X.shape == (6, 120) and list(loaded.data.labels["batch"]) == list("aaabbb")

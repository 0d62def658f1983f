"""Doubts beside the result, and the controls that shape a table."""

import pytest

AXIS = [400 + 5 * k for k in range(14)]
SPECTRA = "Wavelength,a,b,c\n" + "".join(f"{x},{x % 7}.5,{x % 11}.5,{x % 13}.5\n" for x in AXIS)
LONG = "site,metal,ppm\n" + "".join(
    f"s{i},{m},{i * i + len(m)}.5\n" for i in range(4) for m in ("Cu", "Iron")
)
GENES = "gene,Length,s1,s2,s3\n" + "".join(f"g{i},{900 + i**3},{i},{i * i},{7 * i % 5}\n" for i in range(6))


def shape(visitor):
    return visitor["own"][visitor["data"]].parsed.X.shape


def labels(visitor):
    return [button.label for button in visitor.app.button]


def widget(widgets, label):
    return next(each for each in widgets if each.label.startswith(label))


@pytest.mark.parametrize("page", ["overview", "tune", "pca", "reconstruct", "data"])
def test_a_doubt_is_beside_the_result_on_every_page(visit, page):
    assert "runs steadily from 400 to 465" in visit("data").upload("leaves.csv", SPECTRA).open(page).words


def test_a_remedy_is_applied_and_undone(visit):
    visitor = visit("data").upload("leaves.csv", SPECTRA).open("pca")
    assert shape(visitor.click("Yes, apply")) == (3, 14)
    assert "Now 3 rows × 14 variables" in visitor.words and "Yes, apply" not in labels(visitor)
    assert shape(visitor.click("Undo")) == (14, 4) and "runs steadily" in visitor.words


def test_a_dismissed_doubt_stays_away_until_that_is_undone(visit):
    visitor = visit("data").upload("leaves.csv", SPECTRA).click("No, dismiss").open("overview")
    assert "runs steadily" not in visitor.words and shape(visitor) == (14, 4)
    assert "runs steadily" in visitor.click("Undo").words
    assert "runs steadily" in visitor.click("No, dismiss").open("data").upload("more.csv", SPECTRA).words


def test_an_ordinary_table_raises_no_question(visit):
    assert "Yes, apply" not in labels(visit("data").upload("t.csv", "a,b\n1.5,2\n3,4.5\n5,9\n"))


def test_rows_and_columns_are_chosen_and_outlast_transposing(visit):
    visitor = visit("data").upload("genes.csv", GENES)
    widget(visitor.app.multiselect, "Keep only").set_value(["s1", "s2", "s3"])
    widget(visitor.run().app.multiselect, "Leave out the file's rows").set_value(["g0"])
    assert shape(visitor.run().choose("Transpose", True)) == (3, 5)
    visitor.choose("Numbers that mean missing", "25")
    assert "Treated 1 value of 25 as missing" in visitor.words


def test_rows_are_left_out_by_a_value(visit):
    visitor = visit("data").upload("metals.csv", LONG)
    widget(visitor.app.selectbox, "Leave out rows where").set_value("metal")
    widget(visitor.app.text_input, "has the value").set_value("Cu")
    assert shape(visitor.click("Leave out")) == (4, 1)
    widget(visitor.app.multiselect, "Left out").set_value([])
    assert shape(visitor.run()) == (8, 1)


def test_a_table_is_pivoted_and_put_back(visit):
    visitor = visit("data").upload("metals.csv", LONG)
    widget(visitor.app.multiselect, "A row for each").set_value(["site"])
    widget(visitor.app.selectbox, "A column for each").set_value("metal")
    widget(visitor.app.selectbox, "The values are in").set_value("ppm")
    assert shape(visitor.click("Pivot")) == (4, 2)
    assert shape(visitor.click("Do not pivot")) == (8, 1)

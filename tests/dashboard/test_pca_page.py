"""The PCA and Reconstruct pages, and what is taken away from them."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import psvd
from psvd.plot.figures.variables import spread


def test_any_axes_mirrored_or_in_three_dimensions(visit, iris):
    scores = psvd.pca(iris, 3).scores[:50]
    visitor = visit("pca:rows", r=3).choose("Up", "PC3").set(mirror_0=True)
    setosa = visitor.trace("rows", "setosa")
    assert_allclose(np.column_stack([setosa["x"], setosa["y"]]), scores[:, [0, 2]] * [-1, 1])
    assert visitor.figures["rows"]["layout"]["yaxis"]["title"]["text"] == "PC3 (1.7% of variance)"
    assert "PC3" in visitor.open("pca:variables").figures["circle"]["layout"]["yaxis"]["title"]["text"]
    assert (
        visitor.open("pca:rows").choose("3D", True).assert_sound().trace("rows", "setosa")["type"]
        == "scatter3d"
    )
    visitor.set(r=1).assert_sound()


def test_colour_search_ellipses_and_arrows(visit, iris):
    visitor = (
        visit("pca:rows")
        .choose("Ellipses", "Around the means")
        .choose("Biplot", True)
        .choose("Find", "7")
        .assert_sound()
    )
    assert "each group's mean" in visitor.note("rows") and list(
        visitor.trace("rows", "found")["customdata"]
    ) == [7]
    visitor.choose("Colour by", "petal width (cm)").assert_sound()
    assert_allclose(visitor.figures["rows"]["data"][0]["marker"]["color"], iris[:, 3])


def test_small_groups_get_no_ellipse(visit):
    rows = "".join(f"{kind},{i * 0.5},{i**2 + 0.5}\n" for i, kind in enumerate("aaaabbc"))
    visitor = (
        visit("pca:rows", data="upload")
        .upload("few.csv", "kind,u,v\n" + rows)
        .choose("Ellipses", "Around the points")
    )
    assert "Groups of one or two get none (2)" in visitor.note("rows")


def test_labels_are_moved_apart_but_no_further():
    assert_allclose(spread(np.array([0.0, 5, 0, 0]), 1), [-1, 5, 0, 1])


def test_mnist_is_whole_on_the_pca_page_and_sampling_is_stated_elsewhere(visit):
    visitor = visit(data="mnist")
    assert "sample of 6,000" in visitor.note("scatter")
    assert sum(len(trace["x"]) for trace in visitor.open("pca:rows").figures["rows"]["data"]) == 60000
    assert "projection" in visitor.note("rows")
    assert visitor.click("Centre it").figures["rows"]["layout"]["meta"]["title"] == "PCA scatter"


def test_the_variables_tables(visit):
    table = (
        visit("pca:variables", data="wine")
        .choose("Show", "Contributions")
        .assert_sound()
        .app.dataframe[0]
        .value
    )
    assert_allclose(table.sum(), 100)


def test_a_rule_for_r_is_applied_in_one_click(visit):
    visitor = visit("pca:choose", data="wine", r=2)
    assert visitor.app.button(key="use_horn").label == "Use r = 3"
    assert visitor.choose("Explained variance", 80).click("Use r")["r"] == 5


def test_new_rows_land_on_the_fitted_axes(visit, iris):
    names = psvd.datasets.load("iris").columns
    file = (
        ",".join(names[::-1]) + "\n" + "".join(",".join(map(str, row[::-1])) + "\n" for row in iris[[0, 70]])
    )
    visitor = visit("pca:new").upload("more.csv", file)
    assert_allclose(visitor.trace("new-rows", "new rows")["x"], psvd.pca(iris).scores[[0, 70], 0])
    assert (
        "lack 4 of the fitted columns"
        in visitor.upload("other.csv", "a,b\n1.5,2\n3,4.5\n").app.error[0].value
    )


def test_rows_are_named_and_found_by_name(visit):
    file = "town,u,v\nAyr,1.5,2\nBath,1.6,2.1\nCork,9,0.5\nDerry,4,7\n"
    visitor = visit("pca:rows", data="upload").upload("towns.csv", file).choose("Row names", True)
    cloud = visitor.choose("Find", "cOr").assert_sound().figures["rows"]["data"][0]
    assert cloud["text"][:2] == ["Ayr", "Bath"] and cloud["textposition"][0] != cloud["textposition"][1]
    assert list(visitor.app.dataframe[0].value.index) == ["Cork"]


def test_no_digit_is_painted_over_all_the_others(visit):
    traces = visit("pca:rows", data="mnist", r=2).figures["rows"]["data"]
    on_top = traces[-10:]
    assert [trace["name"] for trace in on_top] == list("0123456789")
    assert max(len(trace["x"]) for trace in on_top) < 400
    assert sum(trace.get("showlegend", True) for trace in traces) == 10
    assert len(np.unique(np.concatenate([trace["customdata"] for trace in traces]))) == 60000


@pytest.mark.parametrize(("kinds", "legend"), [(1, ""), (3, "kind"), (12, "kind")])
def test_the_first_colouring_is_a_label_that_forms_groups(visit, kinds, legend):
    rows = "".join(f"town {i},T{i},k{i % kinds},{i * 7 % 11}.5,{i * i % 13}.5\n" for i in range(40))
    visitor = visit(data="upload").upload("towns.csv", "name,short,kind,a,b\n" + rows)
    assert visitor.figures["scatter"]["layout"]["legend"]["title"]["text"] == legend

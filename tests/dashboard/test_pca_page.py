"""The PCA and Reconstruct pages, and what is taken away from them."""

from urllib.parse import parse_qsl

import numpy as np
import pytest
from numpy.testing import assert_allclose

import psvd

TOWNS = "town,kind,u,v,w\n" + "".join(
    f"Town {name},{'ab'[i % 2]},{i + 0.5},{2 * i + i * i % 3 + 0.5},{i * 7 % 5 + 0.25}\n"
    for i, name in enumerate("ABCDEFGHIJKLMNOPQRS")
)
FAR_TOWN = "Far,a,9.5,19.5,40.25\n"


def names_in(figure):
    return [name for trace in figure["data"] if trace["mode"] == "text" for name in trace["text"]]


def upload(visit, page, content, **link):
    return visit(page, data="upload", **link).upload("table.csv", content).assert_sound()


def test_any_axes_mirrored_or_in_three_dimensions(visit, iris):
    scores = psvd.pca(iris, 3).scores[:50]
    visitor = visit("pca:rows", r=3).choose("Up", "PC3").choose("Mirror", True)
    setosa = visitor.trace("rows", "setosa")
    assert_allclose(np.column_stack([setosa["x"], setosa["y"]]), scores[:, [0, 2]] * [-1, 1])
    assert visitor.figures["rows"]["layout"]["yaxis"]["title"]["text"] == "PC3 (1.7% of variance)"
    assert "PC3" in visitor.open("pca:variables").figures["circle"]["layout"]["yaxis"]["title"]["text"]
    assert (
        visitor.open("pca:rows").set(option_layout="3D").assert_sound().trace("rows", "setosa")["type"]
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
    visitor = visit("pca:rows", data="upload").upload("towns.csv", file)
    assert names_in(visitor.figures["rows"]) == ["Ayr", "Bath", "Cork", "Derry"]
    visitor.choose("Row names", False).choose("Find", "cOr").assert_sound()
    assert names_in(visitor.figures["rows"]) == ["Cork"]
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


def test_asking_for_a_later_component_raises_r_and_lowering_r_is_obeyed(visit):
    visitor = visit("pca:rows", data="wine", r=2).choose("Up", "PC5").assert_sound()
    assert visitor["r"] == 5 and "PC5" in visitor.figures["rows"]["layout"]["yaxis"]["title"]["text"]
    visitor.set(r=3).assert_sound()
    assert visitor["r"] == 3 and "PC2" in visitor.figures["rows"]["layout"]["yaxis"]["title"]["text"]
    visitor.open("pca:variables").choose("Show", "Loadings").choose("Component", "PC4")
    assert visitor["r"] == 4 and visitor.figures["bars"]["layout"]["meta"]["title"] == "Loadings on PC4"


@pytest.mark.parametrize(("layout", "r", "panels"), [("3D", 3, 1), ("All pairs", 4, 6)])
def test_asking_for_3d_or_all_pairs_raises_r(visit, layout, r, panels):
    visitor = visit("pca:rows", r=2)
    visitor.app.button_group(key="option_layout").set_value(layout)
    traces = visitor.run().assert_sound().figures["rows"]["data"]
    assert visitor["r"] == r
    assert len({(trace.get("xaxis"), trace.get("yaxis")) for trace in traces}) == panels
    assert ("z" in traces[0]) == (layout == "3D")


def test_the_axes_have_one_scale_until_they_are_freed(visit):
    visitor = visit("pca:rows")
    assert visitor.figures["rows"]["layout"]["yaxis"]["scaleanchor"] == "x"
    assert "scaleanchor" not in visitor.choose("Same scale", False).figures["rows"]["layout"]["yaxis"]


def test_a_link_brings_back_the_options(visit):
    first = visit("pca:rows", data="wine", r=3).choose("Up", "PC3").choose("Mirror", True)
    first.choose("Colour by", "alcohol").choose("Ellipses", "Around the means").choose("Varimax", True)
    second = visit("pca", **dict(parse_qsl(first.link.lstrip("?"))))
    assert second.figures["rows"]["layout"] == first.figures["rows"]["layout"]
    assert "RC1" in second.figures["rows"]["layout"]["xaxis"]["title"]["text"]
    assert "mirrored" in second.figures["rows"]["layout"]["xaxis"]["title"]["text"]


def test_a_row_is_left_out_drawn_hollow_and_brought_back(visit):
    visitor = upload(visit, "pca:rows", TOWNS + FAR_TOWN)
    before = visitor.trace("rows", "b")["x"]
    visitor.choose("Find", "Far").click("Leave out").assert_sound()
    refit = psvd.pca(psvd.read(TOWNS.encode(), name="towns.csv"), scale=visitor["prep"] == "standardised")
    hollow = visitor.trace("rows", "left out")
    assert hollow["text"] == ["Far"] and hollow["marker"]["symbol"] == ["circle-open"]
    assert_allclose(hollow["x"], refit.autoencoder.encode([9.5, 19.5, 40.25])[0], atol=1e-2)
    assert_allclose(visitor.trace("rows", "b")["x"], refit.scores[1::2, 0], atol=1e-2)
    assert_allclose(visitor.click("Undo").trace("rows", "b")["x"], before)
    assert_allclose(visitor.click("Leave out").click("Put back").trace("rows", "b")["x"], before)


def test_leaving_out_every_row_is_refused_and_loses_nothing(visit):
    visitor = upload(visit, "pca:rows", TOWNS).choose("Find", "Town").click("Leave out")
    assert visitor.app.info and len(visitor.assert_sound().trace("rows", "a")["x"]) == 10


def test_outliers_are_named_with_their_reasons_and_can_be_left_out(visit):
    visitor = upload(visit, "pca:outliers", TOWNS + FAR_TOWN).set(r=2)
    assert names_in(visitor.figures["outliers"])[0] == "Far"
    table = visitor.app.dataframe[0].value
    assert table.loc["Far", "because of"] == "Extreme (T²): w high."
    visitor.click("Leave out").assert_sound()
    assert "Far" in visitor.trace("outliers", "left out of the fit")["text"]


def test_a_supplementary_variable_is_on_the_circle_and_out_of_the_fit(visit, iris):
    visitor = visit("pca:variables", prep="standardised")
    visitor.app.multiselect(key="supplementary").select("sepal width (cm)")
    visitor.run().assert_sound()
    scores = psvd.pca(iris[:, [0, 2, 3]], scale=True).scores
    tip = visitor.trace("circle", "supplementary")
    assert_allclose([tip["x"][0], tip["y"][0]], np.corrcoef(iris[:, 1], scores.T)[0, 1:], atol=1e-4)
    assert len(visitor.trace("circle", "variables")["x"]) == 3


def test_the_table_of_rows_has_cos2_and_contributions(visit, iris):
    table = visit("pca:rows").choose("Table of all rows", True).app.dataframe[0].value
    centred = iris - iris.mean(axis=0)
    assert_allclose(table["cos² on PC1"], table["PC1"] ** 2 / np.sum(centred**2, axis=1))
    assert_allclose(table["contribution to PC2 (%)"], 100 * table["PC2"] ** 2 / np.sum(table["PC2"] ** 2))


def test_the_sentence_on_a_component_follows_its_mirror(visit):
    visitor = visit("pca:rows")
    assert 'PC1 (92.5%) rises with "petal length (cm)"' in visitor.words
    assert 'PC1 (92.5%) falls with "petal length (cm)"' in visitor.choose("Mirror", True).words


@pytest.mark.parametrize("view", ["rows", "variables", "outliers", "labels", "new"])
def test_every_view_copes_with_rotation_and_with_rows_and_variables_set_aside(visit, view):
    visitor = upload(visit, "pca:rows", TOWNS + FAR_TOWN).choose("Varimax", True)
    visitor.choose("Find", "Far").click("Leave out").open("pca:variables")
    visitor.app.multiselect(key="supplementary").select("v")
    visitor.run().open("pca:rows").choose("Colour by", "v").choose("Shape by", "kind")
    visitor.open(f"pca:{view}").assert_sound().set(downloads=True).assert_sound()
    assert all(figure["layout"]["meta"]["finding"] for figure in visitor.figures.values())
    assert "pca.varimax(2)" in visitor.app.code[0].value

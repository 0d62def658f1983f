from numpy.testing import assert_allclose


def test_the_papers_ranks_are_one_click_away(visit):
    table = visit("reconstruct:ranks", data="mnist").click("The paper's ranks").app.dataframe[0].value
    assert_allclose(table.iloc[:, :2], [[15.68, 45.415], [7.84, 60.45], [3.06, 82.63]], atol=0.005)
    assert table.iloc[:, 2].is_monotonic_decreasing


def test_editing_a_code_changes_the_decoding_and_projection_removes_noise(visit):
    visitor = visit("reconstruct:code", data="mnist")
    before = visitor.figures["decoded"]["data"][0]["source"]
    assert visitor.set(shift_1=2.0).figures["decoded"]["data"][0]["source"] != before
    assert visitor.click("Reset").figures["decoded"]["data"][0]["source"] == before
    noisy, projected = (
        float(part.split()[0])
        for part in visitor.open("reconstruct:denoise").note("denoise").replace(":", ",").split(",")[1:3]
    )
    assert projected < noisy / 2


def test_the_photo_reaches_its_full_rank_with_no_change_of_r(visit):
    visitor = visit("reconstruct:compare", data="photo", r=5).set(shown_rank=427)
    assert (
        visitor["r"] == 5 and "100.0 dB" in visitor.words and "comes from the exact method" in visitor.words
    )
    assert "exact method" not in visitor.set(shown_rank=5).words

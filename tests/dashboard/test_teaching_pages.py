import gzip

import numpy as np
import pytest

from dashboard.views.learn.lessons import LESSONS


@pytest.mark.parametrize("name", LESSONS)
def test_each_lesson_and_its_button(visit, name):
    lesson = LESSONS[name]
    visitor = visit(f"learn:{name}", method="krylov").assert_sound()
    assert visitor.app.latex and lesson.answer in visitor.words
    visitor.click(lesson.invitation).assert_sound()
    assert all(
        f"{field}={value}" in visitor.link for field, value in (lesson.settings | {"method": "power"}).items()
    )
    assert visitor["page"] == lesson.page.removesuffix("/page").replace("overview", "")


def test_the_paper_page(visit):
    visitor = visit("paper:values").assert_sound()
    assert visitor.app.dataframe[0].value["difference"].max() < 1e-8
    assert list(visitor.open("paper:iterations").assert_sound().trace("iterations", "printed")["y"])[:2] == [
        201,
        43,
    ]
    rates, errors = (
        table.value for table in visitor.open("paper:mnist").click("Compute it").assert_sound().app.dataframe
    )
    assert np.allclose(rates["rate %, psvd"], rates["rate %, printed"], atol=0.01)
    assert errors["MSE, psvd"].is_monotonic_decreasing


def test_the_trachea_layout(visit):
    counts = np.random.default_rng(0).poisson(2, (200, 25)) * (np.arange(200) % 10 > 0)[:, None]
    lines = [
        "\t".join(f"cell{j}" for j in range(25)),
        *("\t".join(map(str, [f"gene{i}", *row])) for i, row in enumerate(counts)),
    ]
    visitor = visit("paper:trachea").upload("genes.txt.gz", gzip.compress("\n".join(lines).encode()))
    s = np.linalg.svd(counts, compute_uv=False)
    assert "GSE103354" in visitor.words and "gives 180 × 25" in visitor.words
    assert visitor.app.dataframe[0].value["rate %, psvd"][0] == pytest.approx(
        100 * s[:20].sum() / s.sum(), abs=0.01
    )

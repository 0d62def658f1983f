from urllib.parse import parse_qsl

import pytest

# Links like these are in lecturers' slides. They must keep their meaning.
FORMAT_1 = [
    "v=1&data=wine&prep=centred&max=1&method=power&r=5&eta=0.0316&q=3&itmax=77&tol=1e-10&seed=7&present=1",
    "v=1&data=synthetic&prep=raw&max=0&method=krylov&r=2&eta=1.0&q=2&itmax=200&tol=1e-08&seed=50&present=0"
    "&rows=40&columns=9&decay=0.5&at=3&ratio=1.0&rank=6&noise=0.01",
]


@pytest.mark.parametrize("link", FORMAT_1)
def test_a_link_gives_back_the_same_view(visit, link):
    visitor = visit(**dict(parse_qsl(link)))
    assert visitor.link == link and not visitor.app.info
    assert visitor.open("learn").open("overview").link == link


@pytest.mark.parametrize(
    "mangled", [{"r": "many"}, {"eta": "nan"}, {"q": 99}, {"data": "../etc"}, {"v": 9}, {"r": 50}]
)
def test_a_mangled_link_falls_back_with_a_notice(visit, mangled):
    visitor = visit(**mangled).assert_sound()
    assert "link" in visitor.app.info[0].value and visitor["data"] == "iris"


def test_the_good_part_of_a_link_is_kept(visit):
    assert visit(data="wine", q="x", itmax=50).link.startswith(
        "v=1&data=wine&prep=standardised&max=0&method=power&r=3&eta=1.0&q=2&itmax=50"
    )


def test_a_link_to_uploaded_data_asks_for_the_file_and_keeps_its_settings(visit):
    visitor = visit(data="upload", prep="raw", r=1, q=3)
    assert "Upload that file" in visitor.words and not visitor.figures
    visitor.upload("mine.csv", "a,b\n1.5,2\n3,4.5\n5,9\n")
    assert (visitor["prep"], visitor["r"], visitor["q"]) == ("raw", 1, 3) and visitor.figures


@pytest.mark.parametrize(
    ("data", "prep", "r"),
    [
        (None, "centred", 2),
        ("iris", "centred", 2),
        ("mnist", "raw", 50),
        ("photo", "raw", 40),
        ("wine", "standardised", 3),
        ("breast_cancer", "standardised", 3),
        ("X_a", "raw", 3),
        ("X_b", "raw", 3),
        ("X_c", "raw", 3),
        ("synthetic", "raw", 4),
    ],
)
def test_what_the_omitted_fields_of_format_1_mean(visit, data, prep, r):
    fields = {"data": data} if data else {}
    design = "&rows=200&columns=30&decay=0.8&at=2&ratio=0.8&rank=30&noise=0.0" if data == "synthetic" else ""
    assert visit(v=1, **fields).link == (
        f"v=1&data={data or 'iris'}&prep={prep}&max=0&method=power&r={r}&eta=1.0&q=2&itmax=200&tol=1e-08"
        f"&seed=50&present=0{design}"
    )


def test_a_typed_matrix_and_an_extreme_step_size_travel_in_the_link(visit):
    visitor = visit(data="typed", matrix="3 0; 0 1/2", eta=1e-30, method="krylov")
    assert not visitor.app.info and visitor["r"] == 2
    fields = dict(parse_qsl(visitor.link))
    assert (fields["matrix"], float(fields["eta"])) == ("3 0; 0 1/2", 1e-30)
    assert "matrix" not in visit(data="wine", matrix="1 2").link

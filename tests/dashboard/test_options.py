"""Options within a view travel in links, and a link's nonsense does no harm."""

import json
from urllib.parse import parse_qsl

import pytest

from dashboard.visitor import link


def options_in(visitor):
    return link.decode_options(dict(parse_qsl(visitor.link)))


def test_only_what_was_changed_is_in_the_link_and_it_opens_the_same_figure(visit):
    visitor = visit("pca", r=3)
    assert options_in(visitor) == {}
    visitor.choose("Up", "PC3").open("overview").open("pca")
    assert options_in(visitor) == {"axis_1": "PC3"}
    other = visit("pca", **dict(parse_qsl(visitor.link)))
    assert other.figures["rows"]["layout"]["yaxis"]["title"]["text"].startswith("PC3")
    assert other.link == visitor.link


@pytest.mark.parametrize("nonsense", [None, -1, 1e99, "x", [1], {"a": [None]}], ids=repr)
def test_any_value_for_any_option_gives_a_page(visit, nonsense):
    views = [
        "pca:rows",
        "pca:variables",
        "pca:choose",
        "pca:outliers",
        "reconstruct:table",
        "reconstruct:factors",
    ]
    plain = visit()
    for view in views:
        plain.open(view)
    names = list(plain["defaults"])
    assert len(names) > 10
    visitor = visit(**{f"o.{name}": json.dumps(nonsense) for name in names})
    for view in views:
        visitor.open(view).assert_sound()

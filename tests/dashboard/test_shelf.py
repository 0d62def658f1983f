import io
import subprocess
import sys

import numpy as np
import pytest

from dashboard.visitor import shelf as shelf_module
from dashboard.visitor.hosting import HOSTING
from dashboard.visitor.shelf import Desk, Shelf, Tab
from dashboard.visitor.source import Files, Source, load

MB = 1e6


def npy(megabytes):
    np.save(stream := io.BytesIO(), np.random.default_rng(0).normal(size=(int(megabytes * MB / 80), 10)))
    return stream.getvalue()


def bring(shelf, browser, megabytes, tab=None):
    """Half of the bytes are the file's, and half the matrix's."""
    desk = Desk(browser)
    shelf.put(desk, own={"upload": load(Source(Files([("x.npy", npy(megabytes / 2))])))})
    if tab:
        desk.tabs.add(tab)
    return desk


def test_a_desk_counts_the_file_and_the_matrix_once_each():
    assert bring(Shelf(9 * MB, 9 * MB), "a", 2).size() == pytest.approx(2 * MB, rel=0.01)


def test_one_visitor_cannot_take_the_others_room():
    shelf, tab = Shelf(10 * MB, 3 * MB), Tab()
    first = bring(shelf, "a", 2, tab)
    with pytest.raises(ValueError, match="each visitor may hold 3 MB"):
        bring(shelf, "a", 2)
    assert first.own and bring(shelf, "b", 2).own


def test_closed_tabs_give_way_oldest_first_and_open_ones_never():
    shelf, tab = Shelf(7 * MB, 7 * MB), Tab()
    in_use, older, newer = bring(shelf, "a", 2, tab), bring(shelf, "b", 2), bring(shelf, "c", 2)
    with pytest.raises(ValueError, match="filled the server's 7 MB"):
        bring(shelf, "d", 6)
    assert older.own and newer.own  # a refusal costs no one their data
    bring(shelf, "d", 2)
    assert in_use.own and newer.own and not older.own and not shelf.desks_of("b")


def test_data_outlasts_a_sleep_but_not_a_day(monkeypatch):
    shelf = Shelf(9 * MB, 9 * MB)
    desk = bring(shelf, "a", 1)
    monkeypatch.setattr(shelf_module.time, "time", lambda: desk.last_used + 2 * 3600)
    assert shelf.desks_of("a") == [desk] and not shelf.desks_of("b")
    monkeypatch.setattr(shelf_module.time, "time", lambda: desk.last_used + 24 * 3600)
    assert not shelf.desks_of("a") and not desk.own


def test_forgetting_reaches_every_tab_of_the_browser_and_no_other():
    shelf, dropped = Shelf(9 * MB, 9 * MB), []
    tabs = [Tab(lambda k=k: dropped.append(k)) for k in range(3)]
    desks = [bring(shelf, browser, 1, tab) for browser, tab in zip("aab", tabs, strict=True)]
    shelf.forget("a")
    assert sorted(dropped) == [0, 1] and [bool(desk.own) for desk in desks] == [False, False, True]


def test_uploads_on_their_way_count_too():
    shelf = Shelf(5 * MB, 3 * MB)
    assert [shelf.admit(browser, 2 * MB) for browser in "aabc"] == [True, False, True, False]
    assert "each visitor" in shelf.arrived("a") and shelf.arrived("b") is None
    assert shelf.admit("c", 2 * MB)


def test_a_file_over_the_bound_is_refused_and_nothing_is_lost(visit, monkeypatch):
    monkeypatch.setattr(HOSTING, "shelf", Shelf(9 * MB, 3 * MB))
    visitor = visit("data").upload("small.npy", npy(0.1)).upload("large.npy", npy(2))
    assert "each visitor may hold 3 MB" in visitor.app.error[0].value
    assert visitor["own"]["upload"].data.name == "small.npy"


def test_the_server_opens_no_connection_whatever_asks_for_one():
    """The listener is the test's own, and the look-up is only announced to the audit hook."""
    code = """
import socket, sys
from dashboard.server.offline import refuse_outgoing_connections

listener = socket.create_server(("127.0.0.1", 0))
socket.create_connection(listener.getsockname()).close()
refuse_outgoing_connections("localhost")
for attempt in (
    lambda: socket.create_connection(listener.getsockname()),
    lambda: socket.socket(type=socket.SOCK_DGRAM).connect(listener.getsockname()),
    lambda: sys.audit("socket.getaddrinfo", "name.invalid", 80, 0, 0, 0),
):
    try:
        attempt()
    except PermissionError:
        print("refused")
"""
    assert subprocess.check_output([sys.executable, "-c", code], text=True).split() == ["refused"] * 3

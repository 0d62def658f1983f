import threading

import numpy as np
import pytest

from dashboard.compute import work
from dashboard.compute.sharing import Cache, Cores, PrivateStore, Store, Turns


def test_the_cache_drops_the_least_recently_used_to_stay_within_its_bytes():
    cache = Cache(3.5e6)
    for key in "abc":
        cache.put(key, np.zeros(10**6, np.uint8))
    cache.get("a")
    cache.put("d", np.zeros(10**6, np.uint8))
    assert [key for key in "abcd" if cache.get(key) is not None] == ["a", "c", "d"]
    cache.put("huge", np.zeros(10**7, np.uint8))
    assert [key for key in ("a", "c", "d", "huge") if cache.get(key) is not None] == ["huge"]


def test_a_long_job_cannot_keep_its_turn_from_one_who_waits():
    turns, order, waiting = Turns(1), [], threading.Event()

    def other():
        with turns.take("b", waiting.set):
            order.append("other")

    thread = threading.Thread(target=other)
    with turns.take("a", lambda: None):
        thread.start()
        assert waiting.wait(30)
    with turns.take("a", lambda: None):
        order.append("long job")
    thread.join()
    assert order == ["other", "long job"]


def give_up():
    raise KeyboardInterrupt


def test_one_who_gives_up_leaves_the_queue():
    turns = Turns(1)
    with turns.take("a", give_up), pytest.raises(KeyboardInterrupt), turns.take("b", give_up):
        pytest.fail("two had the turn at once")
    with turns.take("b", lambda: pytest.fail("the queue was not empty")):
        pass


def test_different_work_shares_the_lanes_and_the_same_work_waits():
    turns = Turns(2)
    with turns.take("a", give_up):
        with pytest.raises(KeyboardInterrupt), turns.take("a", give_up):
            pytest.fail("the same work ran twice at once")
        with turns.take("b", give_up), pytest.raises(KeyboardInterrupt), turns.take("c", give_up):
            pytest.fail("three ran in two lanes")


def test_private_stores_are_apart_but_share_one_limit():
    store = Store()
    store.results = Cache(2.5e6)
    first, second, third = (PrivateStore(store) for _ in range(3))
    first.results.put("run", np.zeros(10**6, np.uint8))
    assert second.results.get("run") is None
    for visitor in (second, third):
        visitor.results.put("run", np.zeros(10**6, np.uint8))
    second.clear()
    assert [visitor.results.get("run") is not None for visitor in (first, second, third)] == [
        False,
        False,
        True,
    ]


def test_replacing_an_upload_frees_what_was_computed_from_it(visit, monkeypatch):
    monkeypatch.setattr(work, "_PRIVATE", Store())
    visitor = visit(data="upload").upload("a.csv", "a,b\n1.5,2\n2.5,7\n4,1\n")
    (study,) = work._PRIVATE.data._items.values()
    visitor.open("data").upload("b.csv", "c,d\n1.5,3\n2.5,8\n5,1\n")
    assert (
        [kept.data.columns for kept in work._PRIVATE.data._items.values()]
        == [["c", "d"]]
        != [study.data.columns]
    )


def test_a_reloaded_tab_is_not_company_but_visitors_who_take_turns_are():
    cores = Cores()
    for visitor in "aabb":
        cores.note_visit(visitor)
    assert not cores.shared
    cores.note_visit("a")
    assert cores.shared


@pytest.mark.parametrize(("patience", "expected"), [(0, ["old", "new"]), (1000, ["new", "old"])])
def test_the_newest_comes_first_until_the_oldest_runs_out_of_patience(patience, expected):
    turns, order, threads = Turns(1, patience), [], []

    def queue(name, waiting):
        with turns.take(name, waiting.set):
            order.append(name)

    with turns.take("first", give_up):
        for name in ("old", "new"):
            threads.append(threading.Thread(target=queue, args=(name, waiting := threading.Event())))
            threads[-1].start()
            assert waiting.wait(30)
    for thread in threads:
        thread.join()
    assert order == expected

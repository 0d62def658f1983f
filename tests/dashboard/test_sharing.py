import threading

import numpy as np
import pytest

from dashboard.sharing import Cache, Turns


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
    turns, order, waiting = Turns(), [], threading.Event()

    def other():
        with turns.take(waiting.set):
            order.append("other")

    thread = threading.Thread(target=other)
    with turns.take(lambda: None):
        thread.start()
        assert waiting.wait(30)
    with turns.take(lambda: None):
        order.append("long job")
    thread.join()
    assert order == ["other", "long job"]


def test_one_who_gives_up_leaves_the_queue():
    def give_up():
        raise KeyboardInterrupt

    turns = Turns()
    with turns.take(give_up), pytest.raises(KeyboardInterrupt), turns.take(give_up):
        pytest.fail("two had the turn at once")
    with turns.take(lambda: pytest.fail("the queue was not empty")):
        pass

import numpy as np
import psutil
from numpy.testing import assert_allclose

import psvd
from psvd import worker
from psvd.settings import Settings
from psvd.tuning.race import METHODS, race


def test_every_method_finishes_the_race_with_the_right_values(iris):
    finishes = [finish for finish in race(iris, {"center": True}, Settings(2)) if finish]
    assert [finish.method for finish in finishes] == list(METHODS)
    for finish in finishes:
        assert_allclose(finish.s, np.linalg.svd(iris - iris.mean(axis=0), compute_uv=False)[:2], rtol=1e-6)


def test_closing_the_race_ends_its_processes():
    before = set(psutil.Process().children(recursive=True))
    slow = Settings(50, itmax=10**6, tol=0.0)
    events = race(psvd.datasets.synthetic(300, 300).X, {}, slow)
    racers = set()
    while len(racers) < (2 if worker.REUSABLE else 1):  # the worker, and its fork
        assert next(events) is None
        racers = set(psutil.Process().children(recursive=True)) - before
    events.close()
    _, left = psutil.wait_procs(racers, timeout=1)
    assert all(racer.status() == psutil.STATUS_ZOMBIE for racer in left)

"""Borrowing BLAS's threads: they are used, always given back, and change no result."""

import threading

import numpy as np
import pytest
import scipy.sparse
from threadpoolctl import threadpool_limits

import psvd
from psvd.matrix import threads


def blas_threads():
    return {library.num_threads for library in threads._libraries()}


def workers():
    seen = set()

    def part(rows):
        seen.add(threading.get_ident())
        return np.arange(10)[rows].sum(keepdims=True)

    with threads.borrowed(2):
        assert blas_threads() == {1}
        assert threads.total(part, threads.edges(0, 10, 2)) == 45
    return len(seen)


@pytest.fixture(autouse=True)
def two_threads():
    if not threads._libraries():
        pytest.skip("this BLAS has no setting for its threads")
    with threadpool_limits(2):
        yield
        assert blas_threads() == {2}


def test_the_users_limit_is_kept():
    assert workers() == 2
    with threadpool_limits(1):
        assert workers() == 1


def test_a_second_borrower_works_alone():
    found = []
    with threads.borrowed(2):
        other = threading.Thread(target=lambda: found.append(workers()))
        other.start()
        other.join()
        assert blas_threads() == {1}
    assert found == [1]


def test_an_error_gives_them_back():
    with pytest.raises(ZeroDivisionError), threads.borrowed(2):
        threads.total(lambda rows: 1 / (1 - rows.start), [0, 1, 2])


def test_an_abandoned_run_holds_none():
    run = psvd.Run(scipy.sparse.random_array((5000, 4200), density=0.03, rng=0), 5, method="krylov")
    next(run)
    assert not run.finished
    assert blas_threads() == {2}


def test_the_gram_matrix_of_bytes_is_exact_and_reports_from_the_calling_thread(rng):
    X = rng.choice(np.array([0, 0, 1, 255], np.uint8), (40001, 120))
    reports = []
    S = psvd.prepare(X).gram(lambda share: reports.append((threading.get_ident(), share)))
    np.testing.assert_array_equal(S, X.T.astype(float) @ X)
    assert {thread for thread, _ in reports} == {threading.get_ident()}
    assert reports[-1][1] == 1


@pytest.mark.parametrize(("limit", "expected"), [("", 2), ("1", 1), ("many", 2)])
def test_our_threads_run_where_no_blas_is_seen(monkeypatch, limit, expected):
    with monkeypatch.context() as patch:
        patch.setattr(threads, "_libraries", list)
        patch.setattr(threads, "MOST", 2)
        patch.delenv("OMP_NUM_THREADS", raising=False)
        patch.setenv("VECLIB_MAXIMUM_THREADS", limit)
        with threads.borrowed(2):
            assert len(set(threads.each(lambda rows: threading.get_ident(), [0, 1, 2]))) == expected

"""A wrong reading raises a doubt whose remedies lead to the right one, and an ordinary table raises none."""

import json

import numpy as np
import pytest
from scipy import sparse

import psvd
from tests.data.messy_layouts import MESSY
from tests.data.ordinary_layouts import ORDINARY

MOST_REMEDIES = 3


def made(make, seed):
    content, X = make(np.random.default_rng(seed))
    return content.encode() if isinstance(content, str) else content, X


def holds(data, X):
    """Pivoting may order the rows and columns otherwise, so compare the singular values."""
    found = data.X.toarray() if sparse.issparse(data.X) else data.X
    if found.shape != X.shape:
        return False
    return np.allclose(*(np.linalg.svd(np.nan_to_num(A), compute_uv=False) for A in (found, X)))


def remedies_to(X, content, options, left=MOST_REMEDIES):
    """Return the overrides to which the doubts lead, or None. Every remedy on the way must work."""
    data = psvd.read(content, **options)
    if holds(data, X):
        return options
    for doubt in data.doubts if left else []:
        assert json.loads(json.dumps(doubt.remedy)) == doubt.remedy and doubt.text.endswith("?")
        mended = options | doubt.remedy
        assert doubt not in psvd.read(content, **mended).doubts
        if (found := remedies_to(X, content, mended, left - 1)) is not None:
            return found
    return None


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("layout", MESSY)
def test_remedies_lead_to_the_right_matrix(layout, seed):
    content, X = made(MESSY[layout], seed)
    data = psvd.read(content)
    assert remedies_to(X, content, {}) is not None, (data.X.shape, data.doubts)


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("layout", ORDINARY)
def test_ordinary_table_is_right_and_raises_no_doubt(layout, seed):
    content, X = made(ORDINARY[layout], seed)
    data = psvd.read(content)
    assert data.doubts == []
    np.testing.assert_array_equal(data.X, X)

"""Pythran source for the inner loops of Algorithm 1. It also runs as plain Python.

Vectors are stored as contiguous rows, so that every expression here vectorises. The kernels
fill the arrays that they are given, and validate nothing.

Keep this file ASCII: Pythran opens it in the locale's encoding.
"""

import numpy as np

# A pass that leaves less than this share of a vector has cost it digits of orthogonality.
# Repeating the pass restores them, and in exact arithmetic changes nothing.
REPEAT_BELOW = 1e-3
MAX_PASSES = 4
# What is left of a vector below this share is rounding error, and has no direction of its own.
CANCELLED = 1e-15


# pythran export lengths(float64[:, :] order(C))
def lengths(W):
    out = np.empty(len(W))
    for i in range(len(W)):
        out[i] = np.sqrt(np.sum(W[i] * W[i]))
    return out


# pythran export gram_schmidt_pass(float64[:, :] order(C), float64[:], int)
def gram_schmidt_pass(W, before, first):
    """Run modified Gram-Schmidt once; return the smallest share of its length `before` that a row kept.

    `first` is the number of W's first row among all the vectors.
    """
    r, n = W.shape
    kept = 1.0
    for i in range(r):
        length = np.sqrt(np.sum(W[i] * W[i]))
        if length > CANCELLED * before[i]:
            kept = min(kept, length / before[i])
        else:  # Put an arbitrary direction of its own in its place; the next pass makes it orthogonal.
            for k in range(n):
                W[i, k] = np.sin((first + i + 1.0) * (k + 1.0) * (first + i + k + 1.0))
            length = np.sqrt(np.sum(W[i] * W[i]))
            kept = 0.0
        W[i] *= 1.0 / length
        for j in range(i + 1, r):
            overlap = np.sum(W[i] * W[j])
            W[j] -= overlap * W[i]
    return kept


# pythran export deltas(float64[:, :] order(C), float64[:, :] order(C), float64[:])
def deltas(W, previous, out):
    """Write the squared distance that each row moved."""
    for i in range(len(W)):
        out[i] = np.sum(np.square(W[i] - previous[i]))


# pythran export iterate(float64[:, :] order(C), float64[:, :] order(C), float64, float64[:, :] order(C))
def iterate(G, W, tol, history):
    """Algorithm 1: step W in place until delta <= tol or `history` is full. Return the steps taken.

    This is the compiled twin of `iterate` and `stop_rule_met` in psvd/solvers/power.py. It runs when
    G is small. Row t of `history` gets each vector's delta in step t.
    """
    r, n = W.shape
    previous = np.empty_like(W)
    for t in range(len(history)):
        previous[:] = W
        for i in range(r):
            for k in range(n):
                W[i, k] = np.sum(G[k] * previous[i])
        for _ in range(MAX_PASSES):
            if gram_schmidt_pass(W, lengths(W), 0) >= REPEAT_BELOW:
                break
        deltas(W, previous, history[t])
        if np.sum(history[t]) <= tol:
            return t + 1
    return len(history)


# pythran export iterate_each(float64[:, :, :], float64[:, :, :], float64, int, int64[:], float64[:])
def iterate_each(Gs, Ws, tol, itmax, steps, last_delta):
    """Run `iterate` on each pair of G and W, and write its number of steps and its last delta."""
    history = np.empty((itmax, Ws.shape[1]))
    for cell in range(len(Gs)):
        W = Ws[cell].copy()
        taken = iterate(Gs[cell].copy(), W, tol, history)
        Ws[cell] = W
        steps[cell] = taken
        last_delta[cell] = np.sum(history[taken - 1])

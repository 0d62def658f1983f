"""Pythran source for the Krylov method's product on sparse data. It also runs as plain Python.

The block is four vectors wide, so that one row of it fills one 256-bit register, and the four
lines of each update compile to one instruction. Unsigned indices spare the test for a negative one.

Keep this file ASCII: Pythran opens it in the locale's encoding.
"""


# pythran export gram_times(uint32[:], uint32[:], float64[:], float64[:], float64[:],
#                           float64[:, 4] order(C), float64[:, 4] order(C), float64[:, 4] order(C))
def gram_times(indptr, indices, data, a, c, W, Y, Z):
    """Write Y = A @ W + outer(a, c) and add A.T @ Y to Z, reading each row of the CSR matrix A once."""
    for i in range(len(indptr) - 1):
        y0, y1, y2, y3 = a[i] * c[0], a[i] * c[1], a[i] * c[2], a[i] * c[3]
        for p in range(indptr[i], indptr[i + 1]):
            j, x = indices[p], data[p]
            y0 += x * W[j, 0]
            y1 += x * W[j, 1]
            y2 += x * W[j, 2]
            y3 += x * W[j, 3]
        Y[i, 0], Y[i, 1], Y[i, 2], Y[i, 3] = y0, y1, y2, y3
        for p in range(indptr[i], indptr[i + 1]):
            j, x = indices[p], data[p]
            z0, z1, z2, z3 = Z[j, 0], Z[j, 1], Z[j, 2], Z[j, 3]
            Z[j, 0] = z0 + x * y0
            Z[j, 1] = z1 + x * y1
            Z[j, 2] = z2 + x * y2
            Z[j, 3] = z3 + x * y3

"""The sizes of a Krylov run: how wide a block is, when to extract, and what a restart keeps."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from psvd.checks import Array

NEAR = 1e-3  # relatively: a restart does not drop a value this close to a wanted one
MOST_NEAR = 400  # but keeps no more of them than this, which bounds the memory
LEAST_SPARE = 100  # vectors in the basis beyond the r wanted ones
LEAST_BLOCKS = 12  # and the same in blocks
FAR = 1e-3  # the residual above which the end is still far


@dataclass(frozen=True)
class Plan:
    """All sizes count vectors."""

    n: int
    r: int
    width: int  # of a block
    keep: int  # at a restart
    growth: int  # between two restarts

    @classmethod
    def of(cls, n: int, r: int, width: int) -> Plan:
        spare = max(LEAST_SPARE, r, LEAST_BLOCKS * width)
        return cls(n, r, width, keep=r + spare // 4, growth=spare - spare // 4)

    @property
    def capacity(self) -> int:
        """A basis that would come close to the whole space takes it all, and is never restarted."""
        wanted = self.keep + self.growth + self.width
        return wanted if wanted + self.width <= self.n else self.n

    def is_full(self, size: int) -> bool:
        return self.capacity < self.n and size + self.width > self.capacity

    def next_extraction(self, done: int, residual: float) -> int:
        """Return after how many products to extract again: seldom while the end is far, as each costs k³."""
        more = done // 4 if residual > FAR else done // 16
        return max(self.r + self.width, done + 1 + more)

    def for_restart(self, s: Array) -> Plan:
        """Keep a cluster whole. Dropping a vector damps all that is near its value, the wanted ones too."""
        near = min(int(np.count_nonzero(s > (1 - NEAR) * s[self.r - 1])), self.r + MOST_NEAR)
        keep = min(max(self.keep, near + 2 * self.width), len(s))
        return replace(self, keep=keep, growth=max(self.growth, 2 * (keep - self.r)))

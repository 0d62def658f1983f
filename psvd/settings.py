"""The settings of a run, with the paper's defaults."""

from dataclasses import dataclass

from psvd.checks import check_positive, check_whole

METHODS = ("power", "krylov")
MAX_Q = 32


@dataclass(frozen=True)
class Settings:
    """See `psvd.svd` for the meanings. r is checked against the matrix when a run starts."""

    r: int = 2
    method: str = "power"
    eta: float = 1.0
    q: int = 2
    itmax: int = 200
    tol: float = 1e-8
    seed: int = 50

    def __post_init__(self) -> None:
        if not isinstance(self.method, str) or self.method not in METHODS:
            raise ValueError(f"method={self.method!r} is unknown; choose {' or '.join(map(repr, METHODS))}.")
        check_positive("eta", self.eta)
        check_whole("q", self.q, 1, MAX_Q)
        check_whole("itmax", self.itmax, 1)
        check_positive("tol", self.tol, or_zero=True)
        check_whole("seed", self.seed, 0)

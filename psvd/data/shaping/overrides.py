"""The overrides of `read` that tell which of a file's numbers are the matrix, checked once."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import get_args

from psvd.io.errors import ReadError
from psvd.io.reading import Role
from psvd.wording import listing


@dataclass(frozen=True)
class Shaping:
    roles: Mapping[str, Role] = field(default_factory=dict)
    transpose: bool = False

    def __post_init__(self) -> None:
        if not isinstance(self.roles, Mapping):
            raise ReadError(
                f"roles={self.roles!r} cannot be used; set roles to a mapping from column names to roles."
            )
        for column, role in self.roles.items():
            if role not in get_args(Role):
                raise ReadError(f'"{role}" is no role for "{column}"; choose from {listing(get_args(Role))}.')

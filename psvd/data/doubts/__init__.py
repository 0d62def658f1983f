"""Check the reading: look for signs that the matrix is not the one that was wanted.

finding.py asks the other modules in turn. Each looks for one kind of sign in the evidence.
"""

from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Doubt:
    r"""A question about how a file was read, with the way to read it if the answer is yes.

    Attributes
    ----------
    text : str
        The question, in plain words. It may quote the file's own text.
    remedy : dict
        Overrides of `psvd.read`, as values that JSON can hold. Each replaces the whole of an earlier
        value, so read again with ``options | doubt.remedy``.

    Examples
    --------
    >>> import psvd
    >>> prices = b"shop,fruit,price\na,fig,1.5\na,lime,2.5\nb,fig,3.5\nb,lime,4.5\nc,fig,5.5\nc,lime,6.5\n"
    >>> doubt = psvd.read(prices).doubts[0]
    >>> psvd.read(prices, **doubt.remedy).columns
    ['fig', 'lime']
    """

    text: str
    remedy: dict[str, Any]

"""How the matrix was made from the file, in sentences for a paper's methods."""

from collections.abc import Mapping
from typing import Any

from psvd.data.dataset import Dataset
from psvd.wording import listing, quoted


def methods(data: Dataset) -> list[str]:
    """Return a sentence for each way in which the table was shaped, and then for each change to it."""
    return [*_shaping(data.overrides), *data.changes]


def _shaping(given: Mapping[str, Any]) -> list[str]:
    roles = {**(given.get("file_roles") or {}), **(given.get("roles") or {})}
    no_variables = [name for name, role in roles.items() if role in ("ignore", "label")]
    sentences = []
    if given.get("stack"):
        sentences.append("The files were stacked into one table.")
    if given.get("table"):
        sentences.append(f"Table {given['table']} of the file was used.")
    if kept := given.get("keep_columns"):
        sentences.append(f"Only the columns {listing(kept)} were variables.")
    if no_variables:
        sentences.append(f"The columns {listing(no_variables)} were not used as variables.")
    if dropped := given.get("drop_rows"):
        sentences.append(f"The rows {listing(dropped)} were dropped.")
    for column, values in (given.get("drop_where") or {}).items():
        values = values if isinstance(values, list | tuple) else [values]
        sentences.append(f"Rows whose {quoted(column)} was among {listing(values)} were dropped.")
    if codes := given.get("missing_values"):
        sentences.append(f"The values {', '.join(f'{code:g}' for code in codes)} were taken as missing.")
    if given.get("below_limit") is not None:
        sentences.append(
            f"A value below a detection limit was set to {given['below_limit']:g} times that limit."
        )
    if given.get("pivot"):
        sentences.append("The table was pivoted from its long form.")
    if given.get("transpose"):
        sentences.append("The table was transposed, so that its columns became the rows.")
    return sentences

"""What the files are called that lie beside a 10x Genomics matrix and name its rows and columns."""

import re

MATRIX = re.compile(r"(.*?)(matrix)?\.mtx(\.gz)?")
BARCODES = ("barcodes",)
FEATURES = ("features", "genes")  # since version 3 of Cell Ranger, and before it


def side_file_names(matrix: str, kinds: tuple[str, ...] = BARCODES + FEATURES) -> list[str]:
    """Return what the side files of a matrix may be called.

    >>> side_file_names("GSM1_matrix.mtx.gz")[:2]
    ['GSM1_barcodes.tsv', 'GSM1_barcodes.tsv.gz']
    """
    if not (match := MATRIX.fullmatch(matrix)):
        return []
    prefixes = [match[1]] if match[2] else [match[1] + "_", match[1] + ".", re.sub(r"[^/]*$", "", match[1])]
    return [f"{prefix}{kind}.tsv{end}" for prefix in prefixes for kind in kinds for end in ("", ".gz")]

"""The Variant Call Format of genetics. A genotype becomes its number of alternative alleles."""

from functools import lru_cache

import numpy as np

from psvd.io import limits
from psvd.io.contents import Contents, StoredArray
from psvd.io.errors import ReadError
from psvd.io.options import Options
from psvd.io.reading import Reading
from psvd.io.text.encoding import to_utf8

FIXED_COLUMNS = 9  # CHROM, POS, ID, REF, ALT, QUAL, FILTER, INFO and FORMAT; then one for each sample
NOTE = "Counted the alleles of each genotype that differ from the reference: 0/1 is 1, and 1/1 is 2."


def read(data: bytes, options: Options) -> Contents:
    text, encoding, notes = to_utf8(data, options.encoding)
    header, *lines = (line for line in text.split(b"\n") if line.strip() and not line.startswith(b"##"))
    samples = header.decode().rstrip().split("\t")[FIXED_COLUMNS:]
    if not samples or not lines:
        raise ReadError("The VCF file holds no genotypes; export it with its samples.")
    limits.check_shape((len(lines), len(samples)))
    X = np.empty((len(lines), len(samples)), np.float32)
    names = []
    for i, line in enumerate(lines):
        chromosome, position, name, *_, keys, calls = line.decode().rstrip().split("\t", FIXED_COLUMNS)
        names.append(f"{chromosome}:{position}" if name == "." else name)
        if not keys.startswith("GT") or calls.count("\t") != len(samples) - 1:
            raise ReadError(f"Variant {i + 1:,} of the VCF file lacks a genotype (GT); export it again.")
        X[i] = [_dosage(call.partition(":")[0]) for call in calls.split("\t")]
    reading = Reading("vcf", encoding)
    return StoredArray(X, samples, names, reading=reading, notes=[*notes, NOTE], samples_in_columns=True)


@lru_cache(maxsize=1000)
def _dosage(genotype: str) -> float:
    alleles = genotype.replace("|", "/").strip("/").split("/")
    return np.nan if "." in alleles else sum(int(allele) > 0 for allele in alleles)

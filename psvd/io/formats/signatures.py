"""How each format begins, and which module reads it."""

import re
from typing import NamedTuple

OPENING_BYTES = 1 << 17  # an ARFF file may begin with pages of comments

SPSS = rb"\$FL[23]@\(#\)"
SPSS_PORTABLE = rb".{40}ASCII SPSS PORT FILE|.{450,480}SPSSPORT"
STATA = rb"<stata_dta>|[\x68-\x73][\x01\x02]\x01\0"  # before Stata 13: the version, the byte order, 1 and 0
SAS = rb"\0{12}\xc2\xea\x81\x60\xb3\x14\x11\xcf"
SAS_TRANSPORT = rb"HEADER RECORD\*{7}LIB"
HDF5 = rb"(?:.{512}|.{1024}|.{2048})?\x89HDF\r\n\x1a\n"
# MATLAB 4 has no mark. It begins with a code for the type, the sides, 0 or 1, and the length of a name.
MATLAB_4 = (
    rb"[\0-\x34]\0\0\0.{8}[\0\x01]\0\0\0[\x02-\x40]\0\0\0[A-Za-z]\w*\0"
    rb"|\0\0[\x03\x04].{9}\0\0\0[\0\x01]\0\0\0[\x02-\x40][A-Za-z]\w*\0"
)
R_DATA = rb"RD[XAB][23]\r?\n|X\n\0\0\0|B\n[\x02\x03]\0\0\0|A\r?\n[23]\r?\n\d{6}\r?\n\d{6}\s"
# An object, perhaps within a list; or lines that are each a list.
JSON = rb'(?:\s*(?://|#)[^\n]*\n)*+\s*(?:\[\s*)?\{\s*"[^\n]*?"\s*:|(?:\[ ?[-\d"n][^\n\]]*\]\n){2}'
NUMBER = rb"[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?"
LIBSVM_TARGETS = rb"(?:%b(?:,%b)*+)?" % (NUMBER, NUMBER)
# No value begins with 0 and a digit, which tells 10:5 from a time such as 10:05.
LIBSVM_PAIR = rb"[ \t]+\d+:(?!0\d)%b" % NUMBER
LIBSVM_LINE = rb"%b(?:[ \t]+qid:\d+)?(?:%b)*+[ \t]*(?:#[^\n]*)?\n" % (LIBSVM_TARGETS, LIBSVM_PAIR)
# Every line has that form and some line has a pair; or else one line of pairs is too long to be seen whole.
LIBSVM = rb"(?=(?:[^\n]*\n)*?[^#\n]*?[ \t]\d+:)(?:%b)++\Z|\S+(?:%b){100}" % (LIBSVM_LINE, LIBSVM_PAIR)


class Format(NamedTuple):
    signature: bytes
    module: str  # in this package; it has `read(data, options)`
    kind: str  # what messages call such a file
    is_isolated: bool = True


BINARY = [
    Format(rb"PAR1.{0,60}?[\0-\x08\x15]", "parquet", "Parquet file"),
    Format(rb"ARROW1\0|FEA1\0|\xff{4}..[\0-\x0f]\0\x10\0\0\0", "feather", "Feather file"),
    Format(rb"MATLAB \d.{116}[\0-\x02]{2}(IM|MI)|" + MATLAB_4, "matlab", "MATLAB file"),
    Format(HDF5, "hdf5", "HDF5 file"),
    Format(rb"\xd0\xcf\x11\xe0", "spreadsheet", "Excel file"),
    Format(SPSS + b"|" + SPSS_PORTABLE, "statistical", "SPSS file"),
    Format(STATA, "statistical", "Stata file"),
    Format(SAS + b"|" + SAS_TRANSPORT, "statistical", "SAS file"),
    Format(R_DATA, "r_data", "R file"),
]
# These are matched against the text once it is decoded.
TEXT = [
    Format(rb"(?i)\s*%%?MatrixMarket", "matrix_market", "Matrix Market file", is_isolated=False),
    Format(rb"(?i)(?:\s*+%[^\n]*\n)*+\s*@relation\b", "arff", "ARFF file", is_isolated=False),
    Format(rb"(?i)\s*##TITLE\s*=.{0,2000}?##JCAMP|\s*##JCAMP", "jcamp", "JCAMP-DX file", is_isolated=False),
    Format(rb"##fileformat=VCF", "vcf", "VCF file", is_isolated=False),
    Format(JSON, "json_tables", "JSON file"),
    Format(LIBSVM, "libsvm", "LIBSVM file"),
]
# Valid files that psvd does not read: the signature, what the file is, and what to save it as.
UNSUPPORTED = [
    (rb"\x80[\x02-\x05]", "a Python pickle, which can run code when it is opened", "npy or Parquet"),
    (rb"%PDF-|%!PS", "a PDF or PostScript document", "CSV, or as PNG if it is a picture"),
    (rb"SQLite format 3", "an SQLite database", "CSV"),
    (rb"ORC[\0-\x08\x0e-\x1f]|Obj\x01", "an ORC or Avro file", "Parquet"),
    (rb"CDF[\x01\x02\x05]", "a netCDF-3 file", "netCDF-4 or CSV"),
    (rb"SIMPLE  = {20}T", "a FITS file", "CSV or npy"),
    (rb"FCS[23]\.\d {4}", "a flow cytometer's FCS file", "CSV"),
    (rb"\x6c\x1b[\0\x01]", "PLINK's bed file", "text with plink --recode A"),
    (rb"\n\n\xfe\xfe|Spectral Data File|PEPE2D", "a spectrometer's own file", "CSV or JCAMP-DX"),
    (rb"\*\*COMPRESSED\*\*", "a SAS CPORT file", "sas7bdat or CSV"),
    (rb"\0\0\0.ftyp", "a HEIC or AVIF picture, or a video", "JPEG or PNG"),
    (
        rb"\0\0\0\x0c(jP  |JXL )|8BPS\0|.{127}\0DICM",
        "a JPEG 2000 or XL, Photoshop or DICOM picture",
        "PNG",
    ),
    (rb"7z\xbc\xaf|Rar!\x1a|\x04\x22\x4d\x18|\x1f\x9d", "a 7z, RAR, LZ4 or .Z archive", "zip or gzip"),
]


def matches(signature: bytes, data: bytes) -> bool:
    return bool(re.match(signature, data[:OPENING_BYTES], re.DOTALL))


def find(formats: list[Format], data: bytes) -> Format | None:
    return next((found for found in formats if matches(found.signature, data)), None)

"""What instruments and data portals put around a table. The layouts are real, and the values made up."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal

RNG = np.random.default_rng(0)
SPECTRUM = np.c_[np.arange(400.5, 430), RNG.random(30).round(4)]
PAIRS = "".join(f"{x},{y}\n" for x, y in SPECTRUM)
SETTINGS = "".join(f"Setting {k},{k * 7}\n" for k in range(90))
PEAKS = "No,nm,Abs,Width\n1,410,0.9,3\n2,420,0.8,4\n3,425,0.7,2\n"
METHOD = "".join(f"Step {k} of the method     {k}.00 nm, {k} s, cycle {k}\n" for k in range(90))

SPECTRA = {
    "settings above and below": (
        "TITLE,tea\nTYPE,INFRARED\nDELTAX,1\nXUNITS,1/CM\nYUNITS,ABSORBANCE\nNPOINTS,30\nMINY,0.1\nXYDATA\n"
        f"{PAIRS}\n##### Extended Information\n[Comments]\nSample name,tea\nAccumulation,16\nGain,2\nDate,\n"
    ),
    "more settings than rows": f"{SETTINGS}nm,counts\n{PAIRS}\n[Method]\n{SETTINGS}",
    "a long method below": f"tea,\nWavelength (nm),Abs\n{PAIRS}\ntea\nCollection Time: 3/4/2024\n{METHOD}",
    "markers": (
        "Data from tea.txt Node\n\nDate: Tue Mar 05 10:11:12 CET 2024\nIntegration Time (sec): 1.0E-1\n"
        f"Scans to average: 3\n>>>>>Begin Spectral Data<<<<<\n{PAIRS}>>>>>End Spectral Data<<<<<\n"
    ),
    "single values above": f"PE IR ASCII PEDS 1.60\n-1\ntea.sp\n400.0\n4\n#GR\n0.5\n30\n#DATA\n{PAIRS}",
    "keys with equals": f"##NAMES=Quartz\n##CELL=a: 4.913 b: 4.913\n{PAIRS}##END=\n",
    "a small table above": f"Lamp,On,Off,Hours\nD2,1,2,300\nW,3,4,500\n\nResults\nnm,Abs\n{PAIRS}",
    "a table of peaks below": f"nm,Abs\n{PAIRS}\nPeaks\n{PEAKS}",
    "a comment in C's style": f"/* ABOUT:\nCitation:,Doe (2024)\nSize:,60 points\n*/\nnm,Abs\n{PAIRS}",
    "keys with lists": f"name= tea\nintegration= 100.0,20.0,10.0\ntemp= 30.1,8.0\ndata=\n{PAIRS}",
    "comments below the header": f"#nm,Abs\n# measured twice\n# and averaged\n{PAIRS}",
}


@pytest.mark.parametrize("layout", SPECTRA)
@pytest.mark.parametrize("separator", [",", "\t", ";"])
def test_a_spectrum_is_found_within_its_export(read, layout, separator):
    text = SPECTRA[layout].replace(",", separator)
    roles = dict.fromkeys(read(text).reading.roles, "variable")
    assert_array_equal(read(text, roles=roles).X, SPECTRUM)


def test_header_above_its_comments(read):
    assert read(SPECTRA["comments below the header"]).columns[-1] == "Abs"


def test_a_table_of_another_width_is_offered(read):
    text = SPECTRA["a table of peaks below"]
    [remedy] = [doubt.remedy for doubt in read(text).doubts if "skip" in doubt.remedy]
    assert read(text, **remedy).X[:, -1].tolist() == [3, 4, 2]


def test_keys_with_several_numbers_above_the_header(read):
    preamble = "Mode:,quick,,\nOffsets:,-1.5,0.04,0.002,,\nFit:,15,-0.9,1\n" + "Gain:,3,,\n" * 12
    data = read(preamble + "a,b,c,d\n" + "1.5,2,3,4\n5,6.5,7,8\n" * 3)
    assert (data.columns, data.X.shape) == (list("abcd"), (6, 4))


@pytest.mark.parametrize("separator", ["\t", ","])
@pytest.mark.parametrize("lengths", [range(1, 31), [30] * 30])
@pytest.mark.parametrize("header", ["# made today\nprotein|peptides|a|b\n", "protein|peptides|a|b\n"])
def test_long_lists_within_cells(read, separator, lengths, header):
    lists = [";".join(map(str, RNG.integers(1000, 9999, length + 1))) for length in lengths]
    rows = [f"P{k}|{ids}|{x}|{y}\n" for k, (ids, (x, y)) in enumerate(zip(lists, SPECTRUM, strict=True))]
    data = read((header + "".join(rows)).replace("|", separator))
    assert_array_equal(data.X[:, -1], SPECTRUM[:, 1])
    assert data.labels["peptides"].tolist() == lists


def test_gaps_in_aligned_columns_are_missing_values(read):
    data = read(
        "site    rain  heat  wind\nAlpha    1.5        12.0\nBeta          20.5   3.5\nGamma   10.5   7.5\n"
        "Delta    2.0   8.0   1.0\n"
    )
    assert_array_equal(data.X, [[1.5, np.nan, 12], [np.nan, 20.5, 3.5], [10.5, 7.5, np.nan], [2, 8, 1]])


def test_unfinished_last_line_between_blanks(read):
    data = read(PAIRS.replace(",", " 7 ") + "430.5 7\n")
    assert len(data.X) == 30 and "line 31" in " ".join(data.notes)


def test_rows_without_their_trailing_blanks(read):
    rows = [np.arange(1.5, 3 + k % 6) for k in range(30)]
    text = "".join(",".join(map(str, row)) + "\n" for row in rows)
    for header in ("a,b,c,d,e,f,g\n", ""):
        assert np.isfinite(read(header + text).X).sum(axis=1).tolist() == list(map(len, rows))


def test_unquoted_separators_in_a_text_column(read):
    data = read("place,a,b\n" + "Paris, Texas,1.5,2\nRome,3,4\nOslo,5,6\n" * 4)
    assert data.X.tolist() == [[1.5, 2], [3, 4], [5, 6]] * 4
    assert data.labels["place"][0] == "Paris, Texas"


def test_whole_lines_in_quotes(read):
    """As a spreadsheet saves a CSV file that it has opened into one column."""
    data = read('"name,a,b"\n"""x, y"",1.5,2"\n"z,3,4"\n')
    assert (data.X.tolist(), data.row_names) == ([[1.5, 2], [3, 4]], ["x, y", "z"])


def test_variant_calls_become_counts_of_alleles(read):
    lines = [
        "##fileformat=VCFv4.2",
        "#CHROM POS ID REF ALT QUAL FILTER INFO FORMAT s1 s2 s3",
        "1 100 rs1 A G 50 PASS DP=9 GT:DP 0/0:3 0|1:12 1/1:10",
        "X 200 . C T,G . . . GT ./. 1/2 1",
    ]
    data = read("\n".join(lines).replace(" ", "\t"), transpose=True)
    assert_array_equal(data.X, [[0, np.nan], [1, 2], [2, 1]])
    assert (data.columns, data.row_names) == (["rs1", "X:200"], ["s1", "s2", "s3"])


def test_wavelengths_above_their_units(read):
    rows = [np.arange(400, 410), ["nm"] * 10, *RNG.random((5, 10)).round(3)]
    data = read("\n".join(",".join(map(str, row)) for row in rows))
    assert_array_equal(data.X, rows[2:])
    assert data.columns[0].startswith("400")


@pytest.mark.parametrize(
    "text",
    [
        "!title|p|q\n!taxon|9606|9606\n!table_begin\nid|a|b\nu|1.5|2\nv|3|4\nw|5|6\n!table_end\n",
        "a||b\n1.5|2\n3|4\n5|6\n",
        "|a|b\nu|1.5|2|x\nv|3|4|x\nw|5|6|x\n",
        'id|a|b\n"from 1\n\n2|or 3?"|mm|mm\nu|1.5|2\nv|3|4\nw|5|6\n',
        "Lamps\nn|hours|c|d\n1|2|x|y\n3|4|x|y\n\nid|a|b\nu|1.5|2\nv|3|4\nw|5|6\n",
    ],
    ids=[
        "comments of numbers",
        "doubled tabs",
        "blank corner",
        "long question",
        "wider table above",
    ],
)
def test_names_stay_above_their_columns(read, text):
    data = read(text.replace("|", "\t"))
    assert data.X.tolist() == [[1.5, 2], [3, 4], [5, 6]]
    assert [name.split()[0] for name in data.columns] == ["a", "b"]


def test_short_lines_of_numbers_around_aligned_columns(read):
    values = RNG.normal(size=(20, 12)).round(2)
    rows = [f" {1948 + k}" + "".join(f"{x:8.2f}" for x in row) for k, row in enumerate(values)]
    data = read("\n".join(["  1948  1967", *rows, "  -99.99", "  An index of the Pacific"]))
    assert_array_equal(data.X[:, -12:], values)


def test_double_colons(read):
    assert read("1::31::4.5\n2::17::3\n").X.tolist() == [[1, 31, 4.5], [2, 17, 3]]


def test_genotypes_with_nothing_between_them(read):
    genotypes = RNG.choice([0, 1, 2, 9], (5, 30), p=[0.4, 0.3, 0.25, 0.05])
    data = read("\n".join("".join(map(str, row)) for row in genotypes))
    assert_array_equal(data.X, np.where(genotypes == 9, np.nan, genotypes))

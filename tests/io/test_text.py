"""Text as it comes: each oddity gives the matrix of the clean file."""

from itertools import product

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from numpy.testing import assert_array_equal

from psvd.io import ReadError
from psvd.io.formats.delimited import read_text
from psvd.io.options import Options
from psvd.io.table import numerals
from psvd.io.text import body

CLEAN = "town,rain,heat,cost\nAlès,1.5,-20,1234.5\nBrno,2.25,7,2000\nCork,0.5,13,31000.25\nDijon,4,5,6.5\n"
X = [[1.5, -20, 1234.5], [2.25, 7, 2000], [0.5, 13, 31000.25], [4, 5, 6.5]]
HEADER, BODY = CLEAN.split("\n", 1)
EUROPEAN = CLEAN.replace(",", ";").replace(".", ",")
TABS = CLEAN.replace(",", "\t")


def each_line(template, text=CLEAN):
    return "".join(template.format(line) + "\n" for line in text.splitlines())


SAME = {
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "utf-16": TABS.encode("utf-16"),
    "utf-16 without a mark": CLEAN.encode("utf-16-be"),
    "utf-32": CLEAN.encode("utf-32"),
    "cp1252": CLEAN.encode("cp1252"),
    "combining accent": CLEAN.replace("è", "e\u0300"),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "doubled cr": CLEAN.replace("\n", "\r\r\n"),
    "no last line end": CLEAN.rstrip(),
    "dos end of file": CLEAN + "\x1a",
    "semicolons": CLEAN.replace(",", ";"),
    "tabs": TABS,
    "bars": CLEAN.replace(",", "|"),
    "aligned": each_line("   {}  ", CLEAN.replace(",", "    ")),
    "blanks and tabs": CLEAN.replace(",", " \t").replace("Brno \t", "Brno\t\t"),
    "blank after comma": CLEAN.replace(",", ", "),
    "all quoted": each_line('"{}"', CLEAN.replace(",", '","')),
    "quoted after a blank": each_line('"{}"', CLEAN.replace(",", '", "')),
    "declared separator": "sep=;\n" + EUROPEAN,
    "decimal commas": EUROPEAN,
    "decimal commas and tabs": EUROPEAN.replace(";", "\t"),
    "decimal commas and blanks": EUROPEAN.replace(";", " "),
    "quoted decimal commas": each_line('"{}"', EUROPEAN.replace(";", '","')),
    "thousands commas": CLEAN.replace("1234.5", '"1,234.5"').replace("2000", '"2,000"'),
    "thousands points": EUROPEAN.replace("1234", "1.234").replace("2000", "2.000"),
    "thousands blanks": EUROPEAN.replace("1234", "1\u202f234").replace("2000", "2\xa0000"),
    "thousands apostrophes": CLEAN.replace("31000", "31'000"),
    "currency": CLEAN.replace("2000", "$2000").replace("6.5", "6.5 €").replace("-20", "-£20"),
    "percent": CLEAN.replace("2.25", "2.25%").replace(",13", ",13 %"),
    "unicode minus": CLEAN.replace("-", "−"),
    "accountant's minus": CLEAN.replace("-20", "(20)"),
    "trailing minus": CLEAN.replace("-20", "20-"),
    "fortran exponent": CLEAN.replace("2000", "2.0D+03"),
    "full-width digits": CLEAN.replace("13", "１３"),
    "flags": TABS.replace("13", "13 p").replace("2000", "2000 be"),
    "title": "Weather in 2024\n\n" + CLEAN,
    "padded title": "Weather,,,\n,,,\n" + CLEAN,
    "export details": "Source,Office\nRows,4\nYear,2024\n\n" + CLEAN,
    "padded details": "Rows,4,,\nYear,2024,,\n" + CLEAN,
    "long preamble": "# station 12, 3.5, 4, 7\n" * 1500 + CLEAN,
    "title above aligned": "Weather in four towns\n\n" + CLEAN.replace(",", "  "),
    "header as a comment": "# " + CLEAN.replace(",", " "),
    "comment among the rows": CLEAN.replace("Cork", "# checked\nCork"),
    "row commented out": CLEAN.replace("Cork", "# Oslo,1,2,3\nCork"),
    "footer": CLEAN + "\nSource: the office, 2024\n(c) nobody\n",
    "padded footer": CLEAN + "Source: the office,,,\n",
    "footer below aligned": CLEAN.replace(",", " ") + "\n[4 rows x 3 columns]\n",
    "totals": CLEAN + "Total,8.25,5,34241.25\n",
    "repeated header": CLEAN.replace("Cork", HEADER + "\nCork"),
    "blank rows": "\n\n" + CLEAN.replace("Cork", "\n  \n,,,\nCork") + ",,,\n\n",
    "empty columns": each_line(",{},,"),
    "header a field long": HEADER + ",\n" + BODY,
    "header a name long": HEADER + ",remark\n" + BODY,
    "header a field short": CLEAN.removeprefix("town,"),
    "rows end in a separator": HEADER + "\n" + each_line("{},", BODY),
    "doubled tabs": TABS.replace("2.25\t", "2.25\t\t").replace("0.5\t", "0.5\t\t"),
    "totals without a name": CLEAN + ",8.25,5,34241.25\n",
    "two header rows from pandas": HEADER + "\nplace,EU,EU,EU\nname,,,\n" + BODY,
    "no units": HEADER + "\n,-,-,-\n" + BODY,
    "units": HEADER + "\n,mm,°C,EUR\n" + BODY,
    "group names": ",weather,weather,money\n" + CLEAN,
    "markdown": each_line("| {} |", (HEADER + "\n---,---,---,---\n" + BODY).replace(",", " | ")),
    "terminal colours": CLEAN.replace("rain", "\x1b[1;32mrain\x1b[0m"),
    "code fence": f"```csv\n{CLEAN}```\n",
}


@pytest.fixture(params=["in one piece", "in many pieces"])
def any_size(request, monkeypatch):
    """Send small files the way that large ones go, too."""
    if request.param == "in many pieces":
        monkeypatch.setattr(body, "PIECE_BYTES", 5)
        monkeypatch.setattr(body, "PIECE_BYTES_PER_COLUMN", 0)


@pytest.mark.usefixtures("any_size")
@pytest.mark.parametrize("oddity", SAME)
def test_oddity_reads_as_the_clean_file(read, oddity):
    data = read(SAME[oddity])
    assert_array_equal(data.X, X)
    assert data.columns == ["rain", "heat", "cost"]
    assert data.row_names == ["Alès", "Brno", "Cork", "Dijon"]


@pytest.mark.parametrize(
    ("oddity", "phrase"),
    [
        ("cp1252", "cp1252"),
        ("title", "Weather in 2024"),
        ("footer", "Source: the office"),
        ("padded footer", "Source: the office"),
        ("row commented out", "# Oslo"),
        ("totals", "Total"),
        ("blank rows", "empty row"),
        ("empty columns", "(empty)"),
        ("units", "mm"),
        ("percent", "2.25%"),
        ("thousands points", '"1.234,5" as 1234.5'),
    ],
)
@pytest.mark.usefixtures("any_size")
def test_what_was_guessed_or_dropped_is_noted(read, oddity, phrase):
    assert phrase in " ".join(read(SAME[oddity]).notes)


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1251", ["Москва", "Новосибирск", "Екатеринбург"]),
        ("cp1253", ["Αθήνα", "Θεσσαλονίκη", "Ηράκλειο"]),
        ("cp1250", ["Łódź", "Białystok", "Gdańsk"]),
        ("cp1252", ["Köln", "Besançon", "A Coruña"]),
        ("cp932", ["東京の気温", "おおさか", "サッポロ"]),
    ],
)
def test_legacy_code_pages(read, encoding, names):
    text = "name,a,b\n" + "".join(f"{name},1.5,2\n" for name in names)
    assert read(text.encode(encoding)).row_names == names


@pytest.mark.parametrize(
    "spelling", ["", "NA", "n/a", "NaN", "null", "None", "?", "-", ".", "..", ":", ": c", "#N/A", "#DIV/0!"]
)
@pytest.mark.parametrize("header", [HEADER + "\n", ""])
@pytest.mark.usefixtures("any_size")
def test_missing_value(read, spelling, header):
    data = read(header + BODY.replace("1.5", spelling))
    assert_array_equal(data.X, [[np.nan, *X[0][1:]], *X[1:]])
    assert "as missing" not in " ".join(data.notes)


@pytest.mark.parametrize(
    "text",
    [
        "[[1,2],[2,5],[3,4]]",
        "[[1. 2.]\n [2. 5.]\n [3. 4.]]",
        "array([[1., 2.],\n       [2., 5.],\n       [3., 4.]], dtype=float32)",
        "X = np.array([[1, 2], [2,\n 5], [3, 4]])",
        "[(1, 2), (2, 5), (3, 4)]",
        "A = [1 2; 2 5; 3 4];",
        "[1, 2\n 2, 5\n 3, 4]",
        "A =\n\n     1     2\n     2     5\n     3     4\n",
        "{{1, 2}, {2, 5}, {3, 4}}",
        "     [,1] [,2]\n[1,]    1    2\n[2,]    2    5\n[3,]    3    4",
        "\\begin{pmatrix} 1 & 2 \\\\ 2 & 5 \\\\ 3 & 4 \\end{pmatrix}",
        "1\t2\r\n2\t5\r\n3\t4\r\n",
        "1 2\n2, 5\n3 4",
        "[mm],[kg]\n1,2\n2,5\n3,4",
        "A small matrix\n1 2\n2 5\n3 4",
        "My matrix\n1,2\n2,5\n3,4",
    ],
)
def test_pasted_matrix(read, text):
    assert_array_equal(read(text).X, [[1, 2], [2, 5], [3, 4]])


@pytest.mark.parametrize("shape", [(1, 1), (1, 4), (4, 1), (2, 2), (3, 3), (5, 4), (8, 5), (11, 11)])
def test_small_plain_matrices_keep_every_row_and_column(read, shape):
    rng = np.random.default_rng(0)
    counting = np.arange(np.prod(shape)).reshape(shape)
    hankel = np.add.outer(np.arange(shape[0]), np.arange(shape[1]))
    for matrix in [counting, counting + 1, hankel, *rng.integers(-1, 4, (8, *shape))]:
        assert_array_equal(read("\n".join(" ".join(map(str, row)) for row in matrix)).X, matrix)


@pytest.mark.parametrize("header", ["country,2019,2020,2021", ",2019,2020,2021", "2019,2020,2021", ",0,1,2"])
def test_header_of_numbers(read, header):
    data = read(header + "\n" + BODY)
    assert_array_equal(data.X, X)
    assert data.columns == header.split(",")[-3:]


@pytest.mark.parametrize("corner", ["", "sample,"])
def test_header_of_wavelengths(read, corner):
    wavelengths = [str(nm) for nm in range(400, 450, 5)]
    spectra = np.random.default_rng(0).random((5, 10)).round(3)
    rows = [f"s{i}," * bool(corner) + ",".join(map(str, row)) for i, row in enumerate(spectra)]
    data = read("\n".join([corner + ",".join(wavelengths), *rows]))
    assert_array_equal(data.X, spectra)
    assert data.columns == wavelengths


@pytest.mark.parametrize("separator", ["\t", ", ", ";"])
@pytest.mark.parametrize("date", ["5 Jan 2024", "Jan 5 2024", "2024-01-05 10:30"])
def test_blanks_inside_dates_part_nothing(read, separator, date):
    assert_array_equal(read(f"{date}|1.5|2\n{date}|3|4".replace("|", separator)).X, [[1.5, 2], [3, 4]])


def test_aligned_header_of_several_words(read):
    assert read("Leaf length  Leaf width\n5.1  3.5\n4.9  3.0").columns == ["Leaf length", "Leaf width"]


def test_field_of_great_length(read):
    assert read('text,a\n"' + "word " * 50_000 + '",1.5\nshort,3').X.tolist() == [[1.5], [3]]


def test_one_column_with_decimal_commas_is_ambiguous(read):
    assert "set separator" in read("x\n1,5\n2,25").notes[0]
    assert read("x\n1,5\n2,25", separator=";").X.tolist() == [[1.5], [2.25]]


def test_header_of_sample_numbers(read):
    data = read("gene,871,554,1023,12,90,77\n" + "Abc1,1.5,2.5,0.1,0.2,7.7,3.1\n" * 3)
    assert data.X.shape == (3, 6) and data.columns[0] == "871"


def test_random_clean_tables_come_back_whole(read):
    rng = np.random.default_rng(0)
    for _ in range(100):
        matrix = rng.normal(0, 10 ** rng.uniform(0, 4), rng.integers(3, 30, 2)).round(2)
        matrix[1:, 1:][rng.random(matrix[1:, 1:].shape) < rng.choice([0, 0.2])] = np.nan
        separator, decimal = rng.choice([",.", ";,", ";.", "\t.", "\t,", " .", " ,", "|."])
        frame = pd.DataFrame(matrix).add_prefix("v").add_prefix("row", axis=0)
        header, index = rng.random(2) < 0.5
        blank = "NA" if separator == " " else ""
        text = frame.to_csv(sep=separator, decimal=decimal, header=bool(header), index=index, na_rep=blank)
        if not np.isnan(matrix[:, 1:]).all(axis=0).any():
            assert_array_equal(read(text).X, matrix, err_msg=text)


@pytest.mark.parametrize("separator", ",;\t")
def test_a_table_without_plain_numbers_is_still_a_table(separator):
    rows = [["Sleep", "Mood 1"], *[["4 - Often", "2 - Rarely"], ["1 - Never", "5 - Almost always"]] * 3]
    text = "\n".join(separator.join(row) for row in rows)
    table = read_text(text.encode(), Options()).table
    assert [table.names, *map(table.row, range(6))] == rows


@pytest.mark.parametrize("stray", [b"\x92", b"\xe9", b"\xc3", b"\x81"])
@pytest.mark.parametrize("mark", ["utf-8", "utf-8-sig"])
def test_a_stray_byte_spoils_no_other_label(read, stray, mark):
    data = read(CLEAN.encode(mark).replace(b"Cork", b"Cork" + stray))
    assert data.row_names[::2] == ["Alès", "Cork" + stray.decode("cp1252", "replace")]
    assert "1 stray byte" in data.notes[0] and "line 4" in data.notes[0]


@pytest.mark.parametrize("header", [",id,dex", '"","id","dex"', "id,dex"])
def test_header_above_a_counter_and_words(header):
    text = header + "\n0,SRR1,control\n1,SRR2,treated\n2,SRR3,control\n"
    table = read_text(text.encode(), Options()).table
    assert (table.names, table.column(1)) == (["", "id", "dex"], ["SRR1", "SRR2", "SRR3"])


def test_no_header(read):
    data = read(BODY)
    assert_array_equal(data.X, X)
    assert (data.columns, data.reading.header) == (["column 2", "column 3", "column 4"], False)


def test_repeated_names_become_unique(read):
    assert read("a,a,a (2),\n1.5,2,3,4\n5,6,7,8").columns == ["a", "a (3)", "a (2)", "column 4"]


@pytest.mark.usefixtures("any_size")
def test_names_with_blanks_in_an_aligned_table(read):
    data = read("        a   b\nNew York 1.5 2\nRome     3   4\nLa Paz   5   6\nFiat 128 7   8\n")
    assert data.row_names == ["New York", "Rome", "La Paz", "Fiat 128"]
    assert_array_equal(data.X, [[1.5, 2], [3, 4], [5, 6], [7, 8]])


@pytest.mark.usefixtures("any_size")
def test_quoted_fields_hold_separators_and_line_ends(read):
    data = read('name,a,b\n"x, ""y""\nz",1,2\nw,3,4\n')
    assert data.row_names == ['x, "y"\nz', "w"]


@pytest.mark.usefixtures("any_size")
def test_short_row_is_filled_and_long_row_left_out(read):
    data = read(CLEAN + "Essen,1,2\nFaro,1,2,3,4\n")
    assert_array_equal(data.X, [*X, [1, 2, np.nan]])
    assert "too few fields" in data.notes[0] and "line 7" in data.notes[1]


@pytest.mark.usefixtures("any_size")
def test_row_without_numbers_stays_as_missing(read):
    assert_array_equal(
        read(HEADER + "\nAarau,,,\n" + BODY + "Zug,NA,NA,NA").X[[0, -1]], np.full((2, 3), np.nan)
    )


@pytest.mark.usefixtures("any_size")
def test_infinity_becomes_missing(read):
    data = read(CLEAN.replace("2000", "-Inf"))
    assert np.isnan(data.X[1, 2]) and "infinite" in " ".join(data.notes)


def test_ambiguous_mark_is_noted_and_can_be_set(read):
    text = "a\tb\n1,234\t5,678\n2,500\t3,000"
    assert read(text).X[0, 0] == 1234 and 'set decimal to ","' in " ".join(read(text).notes)
    assert read(text, decimal=",").X[0, 0] == 1.234


def test_decimal_comma_far_down_the_file(read):
    assert read("a;b\n" + "1;2\n" * 40_000 + "1,5;2\n").X[-1, 0] == 1.5


@pytest.mark.usefixtures("any_size")
def test_identifiers_keep_their_digits(read):
    data = read("a,zip,id\n1.5,00501,9007199254740993\n2.5,00501,9007199254740995\n")
    assert data.row_names == ["9007199254740993", "9007199254740995"]
    assert data.labels["zip"].tolist() == ["00501", "00501"]


def test_numbers_survive_exactly_in_a_large_file(read, monkeypatch):
    monkeypatch.setattr(body, "PIECE_BYTES", 1 << 18)
    rng = np.random.default_rng(1)
    matrix = rng.normal(size=(20_000, 3)) * 10.0 ** rng.integers(-300, 300, 3)
    matrix[9000, 1] = np.nan
    text = "\n".join(",".join(map(repr, row)) for row in matrix.tolist()).replace("nan", "NA")
    assert_array_equal(read(text).X, matrix)


@pytest.mark.parametrize("decimal", ".,")
def test_a_column_at_a_time_reads_what_a_cell_at_a_time_does(decimal):
    parts = [
        ["", "-", "+", "$", "-€", "£-"],
        ["0", "7", "012", "12,34", "1,234", "1.234", "0.123", "12 345", "1\xa0234\xa0567", "1,234,567"],
        ["", ".5", ",5", ".250", ",250", "."],
        ["", "%", " %", "\xa0€", "%%"],
    ]
    cells = ["".join(choice) for choice in product(*parts)]
    expected = [numerals.parse(cell, decimal) for cell in cells]
    values, words = numerals.parse_all(pa.array(cells), decimal)
    assert_array_equal(values, np.array(expected, dtype=float))
    assert words.tolist() == [value is None for value in expected]


def test_overrides(read):
    assert_array_equal(read("1:2\n3:4", separator=":").X, [[1, 2], [3, 4]])
    assert read("1,2\n3,4\n5,6", header=True).columns == ["1", "2"]
    assert_array_equal(read("1,2\n3,4\n5,6", skip=1).X, [[3, 4], [5, 6]])
    assert read("id,2019,2020\nx,1,2\ny,3,4", header=False).X.shape == (3, 2)
    assert read(CLEAN.encode("mac_roman"), encoding="mac_roman").row_names[0] == "Alès"


@pytest.mark.parametrize(
    ("text", "overrides", "phrase"),
    [
        ("", {}, "empty"),
        (" \n\n", {}, "nothing to read"),
        (HEADER, {}, "no numbers"),
        ("1 2 3\n4 5\n6 7 8", {}, "Line 2 has 2 fields"),
        ("[1/2 1; 0 1]", {}, "write each value as a decimal"),
        ("[[1.+2.j 3.+0.j]]", {}, "no plain real number"),
        ("[[1, 2], [3]]", {}, "from 1 to 2 values"),
        ("[[1 2 ... 8 9]\n [1 2 ... 8 9]]", {}, "save it whole"),
        ("[[[1, 2]], [[3, 4]]]", {}, "more than two dimensions"),
        ("A =\n\n   1.0e+03 *\n\n   1.2  0.5\n   0.1  0.2", {}, "mat2str"),
        ("<!DOCTYPE html>\n<p>1,2</p>", {}, "web page"),
        ("a;b\n1,5;2,5\n3,5;4,5", {"decimal": "."}, 'set decimal to ","'),
        (CLEAN, {"skip": 9}, "set skip"),
        (CLEAN, {"separator": ";"}, "set separator"),
        (CLEAN, {"separator": "ab"}, "one character"),
        (CLEAN, {"encoding": "ascii"}, "set encoding"),
        (CLEAN, {"encoding": "zlib"}, "not a text encoding"),
        (CLEAN, {"decimal": ";"}, "set decimal"),
        (CLEAN, {"skip": -1}, "0 or more"),
    ],
)
@pytest.mark.usefixtures("any_size")
def test_refusal_names_the_cause(read, text, overrides, phrase):
    with pytest.raises(ReadError, match=phrase):
        read(text, **overrides)


def test_prose_with_a_number_in_it_is_refused(read):
    prose = "Notes\n\nWritten in 2024 by the whole team\n\nThese are the notes of a meeting\nthat ran late.\n"
    with pytest.raises(ReadError, match="prose"):
        read(prose)

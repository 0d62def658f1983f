"""Every line of a text file is data, the header, blank, or counted in a note."""

import csv
import io
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import psvd
from psvd.io import ReadError

QUICK = settings(max_examples=150, derandomize=True, database=None, deadline=None)
SEPARATORS = st.sampled_from([" ", "\t", ",", ";"])
WORDS = ["cat", "dog", '"', '"We', 'so"', '""', '5"', "it's", "'", '"a"b', '\\"', "é"]
REMARKS = ["", "# checked", 'Source: "the office', "Group B", "7", "see note 3", '"', "-----"]
NOT_ROWS = re.compile(r"Left out ([\d,]+) (?:empty )?(?:line|row)|Read ([\d,]+) lines? as the rest")


def row(k, word, separator, place=0, numbers=3):
    cells = [f"{(k * 37 + j * 11) % 29}.{k + 1}5" for j in range(numbers)]
    return separator.join([*cells[:place], word, *cells[place:]])


@QUICK
@given(st.lists(st.sampled_from(WORDS), min_size=3, max_size=25), SEPARATORS, st.sampled_from([0, 1, 3]))
def test_no_quote_costs_a_row(words, separator, place):
    lines = [row(k, word, separator, place) for k, word in enumerate(["cat", *words])]
    expected = [[float(cell) for cell in row(k, "0", " ").split()[1:]] for k in range(len(lines))]
    assert psvd.read("\n".join(lines).encode()).X.tolist() == expected


@st.composite
def untidy_lines(draw):
    separator = draw(SEPARATORS)
    lines = [row(k, draw(st.sampled_from(WORDS)), separator) for k in range(draw(st.integers(4, 24)))]
    if draw(st.booleans()):
        lines.insert(0, separator.join("wabc"))
    uneven = [row(50, "cat", separator, numbers=count) for count in (1, 2, 5)]
    others = [*REMARKS, *uneven, separator * 3, separator.join("wabc"), row(51, '"two\nlines"', separator)]
    for other in draw(st.lists(st.sampled_from(others), max_size=5)):
        lines.insert(draw(st.integers(0, len(lines))), other)
    return "\n".join(lines).split("\n")


@QUICK
@given(untidy_lines())
def test_every_line_is_accounted_for(lines):
    try:
        data = psvd.read("\n".join(lines).encode())
    except ReadError as error:
        assert re.match(r"Line \d+ has", str(error))
        return
    skip = data.reading.skip
    assert any(line.strip(" \t,;") for line in lines[:skip]) <= ("above the table" in " ".join(data.notes))
    below = [note for note in data.notes if "above the table" not in note]
    noted = sum(int(a or b) for note in below for a, b in NOT_ROWS.findall(note))
    accounted = len(data.X) + data.reading.header + noted
    blank = sum(not line.strip(' \t,;"') for line in lines[skip:])  # these may or may not be noted
    assert len(lines[skip:]) - blank <= accounted <= len(lines[skip:])


@QUICK
@given(st.lists(st.text('ab ,;\t"\n\\', max_size=8), min_size=3, max_size=8), st.sampled_from("\t,;"))
def test_well_formed_fields_come_back_whole(texts, separator):
    texts = [f"x{k}{text}y" for k, text in enumerate(texts)]
    stream = io.StringIO()
    rows = [[text, k + 0.5, k * k] for k, text in enumerate(texts)]
    csv.writer(stream, delimiter=separator).writerows([["name", "a", "b"], *rows])
    data = psvd.read(stream.getvalue().encode(), separator=separator)
    assert data.X.tolist() == [row[1:] for row in rows]
    assert [name.split() for name in data.row_names] == [text.split() for text in texts]


@pytest.mark.parametrize(
    ("field", "name"),
    [
        ('"say \\"hi\\", then"', 'say "hi", then'),
        ('"the "big" one"', 'the "big" one'),
        ('"Bud" Jo', '"Bud" Jo'),
    ],
)
def test_quotes_that_are_not_doubled(read, field, name):
    assert read(f'name,a,b\n{field},1.5,2\n"Ann",3,4\n').row_names == [name, "Ann"]

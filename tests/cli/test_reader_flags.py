"""The flags that a doubt prints do what its remedy does."""

import argparse
import shlex

import numpy as np
import pytest
from scipy import sparse

import psvd
from psvd.cli import reader_flags
from tests.data.messy_layouts import MESSY

LAYOUTS = [
    "spectra_in_columns",
    "axis_as_the_first_row",
    "one_folder_for_each_sample",
    "list_of_sightings",
    "samples_keyed_by_site_and_date",
    "returns_with_placeholders_in_stacked_tables",
    "peaks_below_classes_in_numbers",
    "families_with_flagged_rows",
    "species_with_totals",
]


def overrides_of(words):
    reader_flags.add_to(parser := argparse.ArgumentParser())
    return reader_flags.overrides(parser.parse_args(words))


@pytest.mark.parametrize("layout", LAYOUTS)
def test_the_printed_flags_equal_the_remedy(layout):
    content, _ = MESSY[layout](np.random.default_rng(0))
    content = content.encode() if isinstance(content, str) else content
    data = psvd.read(content)
    answers = reader_flags.doubt_lines(data)[1::2]
    assert answers
    for doubt, answer, entry in zip(data.doubts, answers, reader_flags.doubt_entries(data), strict=True):
        words = shlex.split(answer.partition("add: ")[2])
        assert entry == {"text": doubt.text, "remedy": doubt.remedy, "flags": words}
        by_flags, by_remedy = (psvd.read(content, **way) for way in (overrides_of(words), doubt.remedy))
        assert by_flags.reading == by_remedy.reading
        np.testing.assert_array_equal(*(sparse.csr_array(each.X).toarray() for each in (by_flags, by_remedy)))


def test_half_a_pivot_is_refused():
    with pytest.raises(ValueError, match="three columns"):
        overrides_of(["--pivot-rows", "site"])

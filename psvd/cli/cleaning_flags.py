"""The keywords of `clean`, as flags."""

import argparse
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from psvd.data.cleaning import MISSING
from psvd.data.steps import NORMALISATIONS

SAME_NAME = (
    "missing",
    "normalise",
    "log1p",
    "most_variable",
    "pareto",
    "drop_zero_rows",
    "leave_out",
    "supplementary",
    "sample_sheet",
)


def add_to(parser: argparse.ArgumentParser) -> None:
    cleaning = parser.add_argument_group("cleaning")
    cleaning.add_argument("--missing", choices=MISSING, help="default: drop rows, unless over half would go")
    cleaning.add_argument("--fill-rank", type=int, metavar="RANK", help="for --missing pca (default: 2)")
    cleaning.add_argument(
        "--normalise",
        choices=list(NORMALISATIONS),
        help="the rows: by their total, or as counts (vst), compositions (clr) or spectra (snv)",
    )
    cleaning.add_argument("--log1p", action="store_true", help="take log(1 + x)")
    cleaning.add_argument("--most-variable", type=int, metavar="N", help="keep the N most variable columns")
    cleaning.add_argument(
        "--pareto", action="store_true", help="divide each column by the root of its spread"
    )
    cleaning.add_argument("--drop-zero-rows", action="store_true", help="drop the rows that hold only zeros")

    aside = parser.add_argument_group("shown, but not fitted (repeat these for more)")
    aside.add_argument("--leave-out", action="append", metavar="ROW", help="its name, or its number from 1")
    aside.add_argument("--supplementary", action="append", metavar="COLUMN")

    labels = parser.add_argument_group("labels")
    labels.add_argument(
        "--sample-sheet", type=Path, metavar="FILE", help="a table to join by the rows' names"
    )
    for flag, form, meaning in (
        ("--match", "ROW=NAME", "a row's name in the sample sheet, where that is spelt differently"),
        ("--groups", "LABEL=A,A,B", "a group for each row, in order"),
        (
            "--name-part",
            "LABEL=PART",
            'groups from the rows\' names: 2, -1 for the last part, or "1 letters"',
        ),
    ):
        labels.add_argument(flag, action="append", type=_pair, default=[], metavar=form, help=meaning)


def keywords(arguments: argparse.Namespace) -> dict[str, Any]:
    """Return just those that were given."""
    given = {name: getattr(arguments, name) for name in SAME_NAME} | {
        "rank": arguments.fill_rank,
        "matches": dict(arguments.match),
        "groups": {label: groups.split(",") for label, groups in arguments.groups},
        "name_parts": dict(arguments.name_part),
    }
    return {
        name: value
        for name, value in given.items()
        if value is not None and value is not False and value != {}
    }


def as_flags(cleaning: Mapping[str, Any]) -> str:
    """Write keywords whose values are switches, numbers or single words."""
    flags = {"--" + name.replace("_", "-"): value for name, value in cleaning.items()}
    return " ".join(flag if value is True else f"{flag} {value}" for flag, value in flags.items())


def _pair(text: str) -> tuple[str, str]:
    left, equals, right = text.partition("=")
    if not (left and equals):
        raise argparse.ArgumentTypeError(f"{text!r} needs a name on each side of =")
    return left, right

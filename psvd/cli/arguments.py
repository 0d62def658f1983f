"""The command's options."""

import argparse
from pathlib import Path
from typing import NoReturn

from psvd.data.cleaning import MISSING
from psvd.settings import METHODS, Settings


class Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise ValueError(f"{message}; see {self.prog} --help.")


def dashboard_parser() -> Parser:
    parser = Parser(
        prog="psvd",
        description="Open the dashboard, on FILE if one is given.",
        epilog="For results in the terminal, see psvd svd --help and psvd pca --help.",
        allow_abbrev=False,
    )
    parser.add_argument("file", nargs="?", type=Path, metavar="FILE", help="a table, matrix or picture")
    parser.add_argument("--port", type=int, help="default: the first free one from 8501")
    parser.add_argument(
        "--host", default="localhost", help="0.0.0.0 serves your whole network (default: localhost)"
    )
    parser.add_argument("--no-browser", action="store_true", help="do not open a browser")
    return parser


def analysis_parser(command: str) -> Parser:
    what = "singular values" if command == "svd" else "principal components"
    parser = Parser(
        prog=f"psvd {command}", description=f"Print the first r {what} of FILE.", allow_abbrev=False
    )
    parser.add_argument(
        "file", nargs="+", type=Path, metavar="FILE", help="a table, matrix or picture, or several pictures"
    )
    parser.add_argument("--json", action="store_true", help="print JSON instead of a summary")
    parser.add_argument("--out", type=Path, metavar="FOLDER", help="write the tables and the model there")
    if command == "pca":
        parser.add_argument("--scale", action="store_true", help="standardise the variables")
    parser.add_argument("--divide-by-max", action="store_true", help="divide by the largest entry")

    solver, default = parser.add_argument_group("solver"), Settings()
    solver.add_argument("-r", "--r", type=int, help=f"components (default: {default.r})")
    solver.add_argument("--method", choices=METHODS, default=default.method, help="default: %(default)s")
    for name, meaning in (
        ("eta", "η in G = I + η·S^q"),
        ("q", "q in G = I + η·S^q"),
        ("itmax", "the most steps to take"),
        ("tol", "stop when δ is this small"),
        ("seed", "of the random start"),
    ):
        value = getattr(default, name)
        solver.add_argument(
            f"--{name}", type=type(value), default=value, help=f"{meaning} (default: {value})"
        )

    reader = parser.add_argument_group("reader (guessed unless given)")
    reader.add_argument("--encoding")
    reader.add_argument(
        "--separator", type=lambda text: {"tab": "\t", "\\t": "\t", "space": " "}.get(text, text)
    )
    reader.add_argument("--decimal", choices=[".", ","], metavar="MARK")
    reader.add_argument("--skip", type=int, metavar="LINES", help="lines above the header")
    reader.add_argument("--header", action=argparse.BooleanOptionalAction)
    reader.add_argument("--sheet", help="the sheet, array or archive member")
    reader.add_argument(
        "--role",
        action="append",
        type=_role,
        default=[],
        metavar="COLUMN=ROLE",
        help="variable, label, name or ignore",
    )
    reader.add_argument("--transpose", action="store_true", help="the samples are in columns")
    reader.add_argument(
        "--colour", action="store_true", help="a photo's channels side by side, instead of grey"
    )
    reader.add_argument("--max-side", type=int, metavar="PIXELS", help="shrink larger pictures")

    cleaning = parser.add_argument_group("cleaning")
    cleaning.add_argument(
        "--missing", choices=MISSING, default="auto", help="default: drop rows, unless over half would go"
    )
    cleaning.add_argument(
        "--fill-rank", type=int, default=2, metavar="RANK", help="for --missing pca (default: 2)"
    )
    cleaning.add_argument("--log1p", action="store_true", help="take log(1 + x)")
    cleaning.add_argument("--drop-zero-rows", action="store_true")
    return parser


def _role(text: str) -> tuple[str, str]:
    column, equals, role = text.rpartition("=")
    if not equals:
        raise argparse.ArgumentTypeError(f"{text!r} is not COLUMN=ROLE, such as id=ignore")
    return column, role

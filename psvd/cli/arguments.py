"""The options of `psvd svd` and `psvd pca`."""

from pathlib import Path

from psvd.cli import reader_flags
from psvd.cli.parser import Parser
from psvd.data.cleaning import MISSING
from psvd.settings import METHODS, Settings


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

    reader_flags.add_to(parser)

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

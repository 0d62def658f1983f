"""The options of `psvd svd` and `psvd pca`. One that is not given is None, so that a recipe can supply it."""

from pathlib import Path

from psvd.cli import cleaning_flags, reader_flags
from psvd.cli.parser import Parser
from psvd.settings import METHODS, Settings


def analysis_parser(command: str) -> Parser:
    what = "singular values" if command == "svd" else "principal components"
    parser = Parser(
        prog=f"psvd {command}", description=f"Print the first r {what} of FILE.", allow_abbrev=False
    )
    parser.add_argument(
        "file",
        nargs="+",
        type=Path,
        metavar="FILE",
        help="a table, matrix, picture or saved analysis, or several files",
    )
    parser.add_argument("--json", action="store_true", help="print JSON instead of a summary")
    parser.add_argument(
        "--out", type=Path, metavar="FOLDER", help="write the report, tables, model and recipe there"
    )
    parser.add_argument(
        "--recipe", type=Path, metavar="FILE", help="start from the recipe.json of an earlier --out"
    )
    if command == "pca":
        parser.add_argument("--scale", action="store_true", help="standardise the variables")
    parser.add_argument("--divide-by-max", action="store_true", help="divide by the largest entry")

    solver, default = parser.add_argument_group("solver"), Settings()
    share = ", or a share of the variance such as 0.9" if command == "pca" else ""
    solver.add_argument("-r", "--r", type=number, help=f"components{share} (default: {default.r})")
    solver.add_argument("--method", choices=METHODS, help=f"default: {default.method}")
    for name, meaning in (
        ("eta", "eta in G = I + eta*S^q"),
        ("q", "q in G = I + eta*S^q"),
        ("itmax", "the most steps to take"),
        ("tol", "stop when a step changes the vectors this little"),
        ("seed", "of the random start"),
    ):
        value = getattr(default, name)
        solver.add_argument(f"--{name}", type=type(value), help=f"{meaning} (default: {value})")

    reader_flags.add_to(parser)
    cleaning_flags.add_to(parser)
    return parser


def number(text: str) -> int | float:
    """argparse puts this function's name in its message."""
    return int(text) if text.lstrip("+-").isdecimal() else float(text)

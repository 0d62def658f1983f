"""The options of `psvd` itself, which opens the dashboard."""

import argparse
import math
import secrets
from contextlib import suppress
from pathlib import Path
from typing import NoReturn

from psvd import __version__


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
    parser.add_argument(
        "file", nargs="?", type=Path, metavar="FILE", help="a table, matrix, picture or saved analysis"
    )
    parser.add_argument("--port", type=int, help="default: the first free one from 8501")
    parser.add_argument(
        "--host", default="localhost", help="0.0.0.0 serves your whole network (default: localhost)"
    )
    parser.add_argument("--no-browser", action="store_true", help="do not open a browser")
    parser.add_argument(
        "--code",
        nargs="?",
        const=f"{secrets.randbelow(10**6):06}",
        type=_code,
        metavar="WORD",
        help="an access code that visitors must type (default: none; with no WORD, six random digits)",
    )
    parser.add_argument(
        "--memory",
        type=_gigabytes,
        metavar="GB",
        help="what visitors' data may take in all (default: a third of this machine's memory)",
    )
    parser.add_argument("--version", action="version", version=f"psvd {__version__}")
    return parser


def _code(text: str) -> str:
    if not text.strip():
        raise argparse.ArgumentTypeError("the code is empty; give a word, or --code alone for random digits")
    return text.strip()


def _gigabytes(text: str) -> float:
    """Return the number of bytes."""
    with suppress(ValueError):
        if 0 < float(text) < math.inf:
            return float(text) * 1e9
    raise argparse.ArgumentTypeError(f"{text!r} is no amount of memory; give gigabytes, such as 4 or 0.5")

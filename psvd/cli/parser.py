"""The options of `psvd` itself, which opens the dashboard."""

import argparse
from pathlib import Path
from typing import NoReturn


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

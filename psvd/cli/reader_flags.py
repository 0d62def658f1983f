"""The overrides of `read`, as flags."""

import argparse
from typing import Any

PLAIN = ("encoding", "separator", "decimal", "skip", "header", "sheet", "transpose", "colour", "max_side")


def add_to(parser: argparse.ArgumentParser) -> None:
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


def overrides(arguments: argparse.Namespace) -> dict[str, Any]:
    return {name: getattr(arguments, name) for name in PLAIN} | {"roles": dict(arguments.role) or None}


def _role(text: str) -> tuple[str, str]:
    column, equals, role = text.rpartition("=")
    if not equals:
        raise argparse.ArgumentTypeError(f"{text!r} is not COLUMN=ROLE, such as id=ignore")
    return column, role

"""The overrides of `read` as flags, and its doubts as the flags to add."""

import argparse
import shlex
from typing import Any

from psvd.data.dataset import Dataset
from psvd.wording import printable

# The flag of each override that is a list or a mapping. It is given once for each item.
REPEATED = {
    "roles": "--role",
    "file_roles": "--file-role",
    "keep_columns": "--keep-column",
    "drop_rows": "--drop-row",
    "drop_where": "--drop-where",
    "missing_values": "--missing-value",
}
PLAIN = (
    *("encoding", "separator", "decimal", "skip", "header", "sheet", "transpose", "colour", "max_side"),
    *("label_rows", "header_rows", "table", "below_limit"),
)


def add_to(parser: argparse.ArgumentParser) -> None:
    _add_reader(parser.add_argument_group("reader (guessed unless given)"))
    _add_shaping(parser.add_argument_group("shaping (in a name, * stands for any text)"))


def _add_reader(group: argparse._ArgumentGroup) -> None:
    add = group.add_argument
    add("--encoding")
    add("--separator", type=lambda text: {"tab": "\t", "\\t": "\t", "space": " "}.get(text, text))
    add("--decimal", choices=[".", ","], metavar="MARK")
    add("--skip", type=int, metavar="LINES", help="lines above the header")
    add("--header", action=argparse.BooleanOptionalAction)
    add("--sheet", help="the sheet, array or archive member")
    add("--colour", action="store_true", help="a photo's channels side by side, instead of grey")
    add("--max-side", type=int, metavar="PIXELS", help="shrink larger pictures")


def _add_shaping(group: argparse._ArgumentGroup) -> None:
    add = group.add_argument

    def add_repeated(override: str, metavar: str, help: str, type: Any = str) -> None:
        add(REPEATED[override], action="append", default=[], type=type, metavar=metavar, help=help)

    add("--transpose", action="store_true", help="the samples are in columns")
    add_repeated("roles", "COLUMN=ROLE", "variable, label, name or ignore", _role)
    add_repeated("file_roles", "COLUMN=ROLE", "the same for the file's columns, before transposing", _role)
    add_repeated("keep_columns", "NAME", "only these of the file's columns are data")
    add_repeated("drop_rows", "NAME", "leave out these of the file's rows")
    add_repeated("drop_where", "COLUMN=VALUE", "leave out the rows with this value", _condition)
    add("--label-rows", type=int, metavar="N", help="rows below the header that describe the columns")
    add("--header-rows", type=int, metavar="N", help="header rows to join into names")
    add("--table", type=int, metavar="N", help="which of several stacked tables")
    add("--pivot-rows", action="append", metavar="COLUMN", help="a long table's key for the rows")
    add("--pivot-columns", metavar="COLUMN", help="its key for the columns")
    add("--pivot-values", metavar="COLUMN", help="its values")
    add("--pivot-absent", choices=["missing", "zero"], help="what a pair of keys that it lacks is")
    add("--stack", action="store_true", help="make a row of each file")
    add("--stack-column", metavar="COLUMN", help="the same, from this column of each file")
    add(
        "--below-limit", type=float, metavar="SHARE", help="the share of the limit that <0.5 is (default 0.5)"
    )
    add_repeated("missing_values", "NUMBER", "a number that means missing, such as -999", float)


def overrides(arguments: argparse.Namespace) -> dict[str, Any]:
    """Return the keywords of `read`. One that no flag sets is None or False."""
    conditions: dict[str, list[str]] = {}
    for column, value in arguments.drop_where:
        conditions.setdefault(column, []).append(value)
    return {name: getattr(arguments, name) for name in PLAIN} | {
        "roles": dict(arguments.role) or None,
        "file_roles": dict(arguments.file_role) or None,
        "keep_columns": arguments.keep_column or None,
        "drop_rows": arguments.drop_row or None,
        "drop_where": conditions or None,
        "pivot": _pivot(arguments),
        "stack": arguments.stack_column or arguments.stack,
        "missing_values": arguments.missing_value or None,
    }


def flags_of(remedy: dict[str, Any]) -> list[str]:
    """Write overrides as the arguments of a command."""
    flags = []
    for name, value in remedy.items():
        if name == "stack" and isinstance(value, str):
            flags += _flag("--stack-column", value)
        elif name == "pivot" and value:
            flags += [word for part, names in value.items() for word in _flag(f"--pivot-{part}", names)]
        elif isinstance(value, dict):
            pairs = [f"{column}={item}" for column, items in value.items() for item in _items(items)]
            flags += _flag(_flag_name(name), pairs)
        elif value is True:
            flags.append(_flag_name(name))
        elif not _is_unset(value):
            flags += _flag(_flag_name(name), value)
    return flags


def doubt_lines(data: Dataset) -> list[str]:
    """Return two lines for each doubt: the question, and how to answer yes."""
    lines = []
    for doubt in data.doubts:
        answer = f"  If so, add: {shlex.join(flags_of(doubt.remedy))}"
        if undone := [_flag_name(name) for name, value in doubt.remedy.items() if _is_unset(value)]:
            answer = answer.replace("If so,", f"If so, take away {', '.join(undone)}, and", 1)
        lines += [f"Doubt: {doubt.text}", printable(answer)]
    return lines


def doubt_entries(data: Dataset) -> list[dict[str, Any]]:
    """Return the doubts for JSON."""
    return [
        {"text": doubt.text, "remedy": doubt.remedy, "flags": flags_of(doubt.remedy)} for doubt in data.doubts
    ]


def _is_unset(value: Any) -> bool:
    return value is None or value is False or value == {}


def _flag_name(override: str) -> str:
    return REPEATED.get(override, "--" + override.replace("_", "-"))


def _items(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]


def _flag(flag: str, values: Any) -> list[str]:
    """A value that begins with a dash must be joined to its flag, or it would pass for a flag itself."""
    texts = [
        str(value).removesuffix(".0") if isinstance(value, float) else str(value) for value in _items(values)
    ]
    return [word for text in texts for word in ([f"{flag}={text}"] if text.startswith("-") else [flag, text])]


def _pivot(arguments: argparse.Namespace) -> dict[str, Any] | None:
    pivot = {part: getattr(arguments, f"pivot_{part}") for part in ("rows", "columns", "values", "absent")}
    pivot = {part: value for part, value in pivot.items() if value is not None}
    if pivot and not {"rows", "columns", "values"} <= set(pivot):
        raise ValueError(
            "A pivot needs three columns; give --pivot-rows, --pivot-columns and --pivot-values."
        )
    return pivot or None


def _role(text: str) -> tuple[str, str]:
    column, equals, role = text.rpartition("=")
    if not equals:
        raise argparse.ArgumentTypeError(f"{text!r} is not COLUMN=ROLE, such as id=ignore")
    return column, role


def _condition(text: str) -> tuple[str, str]:
    column, equals, value = text.partition("=")
    if not equals:
        raise argparse.ArgumentTypeError(f"{text!r} is not COLUMN=VALUE, such as Reverse=+")
    return column, value

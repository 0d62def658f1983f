"""Options that are declared once, and can then be drawn or merely read.

The report and the generated Python need a view's options while that view is not on the page.
"""

from collections.abc import Callable, Collection
from dataclasses import dataclass
from typing import Any

from dashboard.visitor import options


def held(name: str, default: Any, is_valid: Callable[[Any], bool]) -> Any:
    """Like `options.value`, but it changes nothing, so it may be called after the widget is drawn."""
    chosen = options.chosen()
    return chosen[name] if name in chosen and is_valid(chosen[name]) else default


@dataclass(frozen=True)
class Choice:
    name: str
    label: str
    among: Collection[str]
    default: str | None = None  # the first, unless given

    @property
    def value(self) -> str:
        default = self.default or next(iter(self.among))
        return held(self.name, default, lambda now: isinstance(now, str) and now in self.among)

    def draw(self, **more: Any) -> str:
        return options.select(self.label, self.among, self.name, self.default, **more)


@dataclass(frozen=True)
class Toggle:
    name: str
    label: str
    default: bool = False

    @property
    def value(self) -> bool:
        return held(self.name, self.default, lambda now: isinstance(now, bool))

    def draw(self, **more: Any) -> bool:
        return options.toggle(self.label, self.name, self.default, **more)


@dataclass(frozen=True)
class Number:
    name: str
    label: str
    default: float  # its type, int or float, is the option's
    low: float
    high: float

    @property
    def value(self) -> Any:
        kind = type(self.default)
        return held(self.name, self.default, lambda now: type(now) is kind and self.low <= now <= self.high)

    def draw(self, **more: Any) -> Any:
        kind = type(self.default)
        return options.number(self.label, self.name, kind(self.low), kind(self.high), self.default, **more)


@dataclass(frozen=True)
class Text:
    name: str
    label: str
    default: str = ""

    @property
    def value(self) -> str:
        return held(self.name, self.default, lambda now: isinstance(now, str))

    def draw(self, **more: Any) -> str:
        return options.text(self.label, self.name, self.default, **more)

"""Run the page again when the visitor's machine wakes from sleep."""

from dashboard.components import declare, ignore

_wake = declare("wake", "<span></span>", "wake.js")


def rerun_after_sleep() -> None:
    _wake(key="wake", data={"watching": True}, on_woke_change=ignore)

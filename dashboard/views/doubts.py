"""The reader's doubts, beside the result on every page."""


def draw() -> None:
    """Show the doubts about the visitor's data, if there are any."""

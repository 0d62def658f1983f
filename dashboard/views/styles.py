"""All the dashboard's style sheets, joined into one."""

import re
from functools import cache
from pathlib import Path

FOLDER = Path(__file__).parents[1]
PRESENTATION = FOLDER / "presentation.css"


@cache
def style_sheet(presenting: bool) -> str:
    """Presentation mode's rules come last, to override the others."""
    sheets = sorted(set(FOLDER.rglob("*.css")) - {PRESENTATION}) + ([PRESENTATION] if presenting else [])
    rules = "".join(sheet.read_text("utf-8") for sheet in sheets)
    # Streamlit searches and hashes this text in every run, so it goes as one line with no comments.
    rules = " ".join(re.sub(r"/\*.*?\*/", "", rules, flags=re.DOTALL).split())
    return f"<style>{rules}</style>"

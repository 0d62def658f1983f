"""The docs' examples run, and their links lead somewhere."""

import re
import shlex
from pathlib import Path
from urllib.parse import parse_qsl, urlsplit

import pytest

from dashboard.visitor import link
from psvd.cli import main

ROOT = Path(__file__).parents[2]
TEXTS = {
    path: path.read_text("utf-8") for path in [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
}


def pages_with(pattern):
    return [pytest.param(path, id=path.name) for path, text in TEXTS.items() if re.search(pattern, text)]


@pytest.mark.parametrize("path", pages_with("```python"))
def test_examples(path, tmp_path, monkeypatch, capsys):
    """A line `print(…)  # text` must print just that text. Shell lines that analyse a file must succeed."""
    monkeypatch.chdir(tmp_path)
    names = {"__name__": "example"}
    for language, code in re.findall(r"```(python|sh)\n(.*?)```", TEXTS[path], re.S):
        if language == "sh":
            for line in re.findall(r"^psvd ((?:svd|pca) .*)", code, re.M):
                assert main(shlex.split(line, comments=True)) == 0
            continue
        exec(code, names)
        printed = capsys.readouterr().out.splitlines()
        for promised in re.findall(r"^print\(.*\)  # (.*)", code, re.M):
            assert promised in printed


@pytest.mark.parametrize("path", pages_with(r"\]\("))
def test_links(path):
    for target in re.findall(r"\]\(([^)#]+)", TEXTS[path]):
        if target.startswith("http://localhost"):
            query = dict(parse_qsl(urlsplit(target).query))
            assert link.decode(query)[0].keys() == query.keys() - {"v"}
        elif not target.startswith("http"):
            assert (path.parent / target).exists(), target

"""The Makefile's decisions, with stand-ins for pip, psvd and the compiler."""

import shutil
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]


@pytest.mark.skipif(not shutil.which("make"), reason="needs make")
def test_a_compiler_installed_later_leads_to_one_new_build(tmp_path):
    def program(path, body):
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(f"#!/bin/sh\n{body}\n")
        path.chmod(0o755)

    def make_run():
        command = [shutil.which("make"), "--silent", "run"]
        return subprocess.check_output(command, cwd=tmp_path, env={"PATH": str(tools)}, text=True).split()

    for name in ("Makefile", "pyproject.toml", "hatch_build.py"):
        shutil.copy(ROOT / name, tmp_path)
    tools = tmp_path / "tools"
    program(tools / "touch", f'{shutil.which("touch")} "$@"')
    program(tmp_path / ".venv/bin/pip", "test ! -f offline && echo build")
    program(tmp_path / ".venv/bin/psvd", "echo start")
    assert [make_run(), make_run()] == [["build", "start"], ["start"]]

    program(tools / "c++", "")
    (tmp_path / "offline").touch()
    assert make_run() == ["start"]
    (tmp_path / "offline").unlink()
    assert [make_run(), make_run()] == [["build", "start"], ["start"]]

"""Build hook: compile the kernels with Pythran, and put the dashboard inside the wheel."""

import platform
import subprocess
import sys
import sysconfig
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

# xsimd fixes its instruction set at compile time, so each target is a module of its own.
TARGETS: dict[str, list[str]] = {"baseline": []}
if platform.machine().lower() in ("x86_64", "amd64"):
    TARGETS["v3"] = ["-march=x86-64-v3"]

# Read before any thread starts: on Python 3.11, sysconfig answers None to a second thread while it loads.
SUFFIX = sysconfig.get_config_var("EXT_SUFFIX")
APP_FOLDERS = ("dashboard", "assets", ".streamlit")


class Hook(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        root = Path(self.root).resolve()
        sources = sorted((root / "psvd" / "kernels").glob("[!_]*.py"))
        with ThreadPoolExecutor(2) as pool:
            jobs = [pool.submit(self.compile, source, target) for source in sources for target in TARGETS]
        modules = [module for job in jobs if (module := job.result())]
        if modules:
            build_data.update(pure_python=False, infer_tag=True)
            build_data["artifacts"] += [module.relative_to(root).as_posix() for module in modules]
        if version != "editable":
            for path in (path for folder in APP_FOLDERS for path in (root / folder).rglob("*")):
                if path.is_file() and "__pycache__" not in path.parts and path.name != "secrets.toml":
                    build_data["force_include"][str(path)] = f"psvd/_app/{path.relative_to(root).as_posix()}"

    def compile(self, source: Path, target: str) -> Path | None:
        """Compile beside the source, so that a Python started in the checkout finds the module too."""
        module = source.with_name(f"_{source.stem}_{target}{SUFFIX}")
        module.unlink(missing_ok=True)
        command = [sys.executable, "-m", "pythran.run", str(source), "-o", str(module), "-O3", "-DUSE_XSIMD"]
        command += [*TARGETS[target], "--config", "compiler.blas=none"]
        # Pythran calls setuptools, whose newer versions would take this project for the one to build.
        with TemporaryDirectory() as empty:
            done = subprocess.run(command, cwd=empty, capture_output=True, text=True, errors="replace")
        if done.returncode == 0 and module.exists():
            return module
        self.app.display_warning(f"{source.name} was not compiled for {target}:\n{done.stderr[-2000:]}")
        return None

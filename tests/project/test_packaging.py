"""A built wheel, used away from the checkout."""

import os
import shutil
import subprocess
import sys
import zipfile
from importlib.machinery import EXTENSION_SUFFIXES
from itertools import product

import pytest
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.sync.client import connect

import psvd
from benchmarks.server import ROOT, serving
from psvd import kernels

CHECK = """
import psvd, psvd.data.locations
from streamlit.testing.v1 import AppTest

app = AppTest.from_file(psvd.data.locations.APP_ROOT / "dashboard" / "app.py", default_timeout=120)
app.query_params.update(data="mnist", r="2")
app.run()
import dashboard, streamlit

assert "_app" in dashboard.__file__ and "Converged" in app.success[0].value and not app.exception
print(psvd.compiled, "uncompiled" in "".join(warning.value for warning in app.warning))
"""


def install(tmp_path, **environment):
    source = tmp_path / "source"
    shutil.copytree(ROOT, source, ignore=shutil.ignore_patterns(".venv*", ".git", "*_cache", "*.so", "*.pyd"))
    # With neither --wheel nor --sdist, the wheel is built from an sdist, which checks both.
    build = [sys.executable, "-m", "build", "--no-isolation", "--outdir", tmp_path, source]
    subprocess.run(build, check=True, capture_output=True, env=os.environ | environment)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(tmp_path / "site")
    return tmp_path / "site"


def check(site):
    done = subprocess.run([sys.executable, "-c", CHECK], cwd=site, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout.split()


def first_message(url):
    """What the server tells a browser that connects, which includes its configuration."""
    with connect(url.replace("http", "ws") + "/_stcore/stream", proxy=None) as socket:
        socket.send(BackMsg(rerun_script={}).SerializeToString())
        while not (message := ForwardMsg.FromString(socket.recv())).HasField("new_session"):
            pass
        return message


@pytest.mark.skipif(not psvd.compiled and not os.environ.get("CI"), reason="needs a C++ compiler")
def test_the_wheel_is_compiled_complete_and_alone(tmp_path):
    site = install(tmp_path)
    assert {path.name.split("-")[0] for path in site.iterdir()} == {"psvd"}
    assert (site / "psvd/_app/.streamlit/config.toml").read_bytes() == (
        ROOT / ".streamlit/config.toml"
    ).read_bytes()
    assert (site / "psvd/py.typed").exists()
    for source, target in product(("dense", "sparse"), kernels.targets()):
        assert (site / f"psvd/kernels/_{source}_{target}{EXTENSION_SUFFIXES[0]}").exists()
    assert check(site) == ["True", "False"]
    with serving(cwd=site) as (url, _):
        config = first_message(url).new_session
    assert not config.config.gather_usage_stats and config.custom_theme.base_font_size == 15


def test_with_no_compiler_it_installs_runs_and_says_so(tmp_path):
    assert check(install(tmp_path, CC="no-such-compiler", CXX="no-such-compiler")) == ["False", "True"]


def test_importing_the_library_stays_light():
    code = "import psvd, sys; print({'pandas', 'sklearn', 'streamlit', 'plotly', 'dask'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"

import base64
import json
import sys
from pathlib import Path

import numpy as np
import plotly.graph_objects as go
import pytest
from streamlit.testing.v1 import AppTest

from dashboard.compute import work
from dashboard.compute.sharing import Store
from psvd.solvers import power

APP = Path(__file__).parents[2] / "dashboard" / "app.py"


class Visit:
    """One visitor's session, driven through AppTest."""

    def __init__(self, page="overview", **link):
        self.app = AppTest.from_file(APP, default_timeout=120)
        self.app.query_params.update({name: str(value) for name, value in link.items()})
        self.run()
        if page != "overview":
            self.open(page)

    def run(self):
        self.app.run()
        assert not self.app.exception
        assert not [error.value for error in self.app.error if "could not draw" in error.value]
        return self

    def open(self, page):
        name, _, view = page.partition(":")
        if view:
            self.app.session_state[f"view_{name}"] = view
        self.app.switch_page("views/overview.py" if name == "overview" else f"views/{name}/page.py")
        return self.run()

    def set(self, **values):
        for name, value in values.items():
            self.app.session_state[name] = value
        return self.run()

    def click(self, label):
        next(button for button in self.app.button if button.label.startswith(label)).click()
        return self.run()

    def choose(self, label, value):
        widgets = [
            *self.app.selectbox,
            *self.app.toggle,
            *self.app.checkbox,
            *self.app.radio,
            *self.app.number_input,
            *self.app.text_input,
        ]
        next(widget for widget in widgets if widget.label.startswith(label)).set_value(value)
        return self.run()

    def upload(self, name, content):
        self.app.file_uploader[0].upload(name, content.encode() if isinstance(content, str) else content)
        return self.run()

    def __getitem__(self, name):
        return self.app.session_state[name]

    @property
    def components(self):
        return [
            json.loads(element.proto.json or element.proto.bytes.split(b"\n")[0])
            for element in self.app.get("bidi_component")
        ]

    @property
    def figures(self):
        """The latest figure of each chart, live updates included."""
        charts = sorted(
            (data for data in self.components if "figure" in data), key=lambda data: data.get("run", 0)
        )
        return {data["name"]: json.loads(data["figure"], object_hook=unpacked) for data in charts}

    def trace(self, chart, name):
        return next(trace for trace in self.figures[chart]["data"] if trace.get("name") == name)

    def note(self, chart):
        return self.figures[chart]["layout"]["meta"]["note"]

    @property
    def link(self):
        return next(data["link"] for data in self.components if "link" in data)

    @property
    def words(self):
        kinds = (
            self.app.success,
            self.app.warning,
            self.app.info,
            self.app.error,
            self.app.markdown,
            self.app.caption,
        )
        return " ".join(element.value for kind in kinds for element in kind)

    def assert_sound(self):
        """Something is shown, nothing is refused, and Plotly accepts every figure."""
        assert not self.app.error, self.app.error[0].value
        for figure in self.figures.values():
            go.Figure(figure)
        assert (
            self.figures
            or self.app.info
            or self.app.dataframe
            or self.app.get("image")
            or any("aspect" in data or "colours" in data for data in self.components)
        )
        return self


def unpacked(part):
    if "bdata" not in part:
        return part
    values = np.frombuffer(base64.b64decode(part["bdata"]), part["dtype"])
    return values.reshape([int(side) for side in part["shape"].split(",")]) if "shape" in part else values


@pytest.fixture
def visit():
    return Visit


@pytest.fixture
def steps_taken(monkeypatch):
    """Empty the shared caches, and count the solver's steps from here on."""
    taken, advance = [], power.advance

    def counting(*arguments):
        W, deltas = advance(*arguments)
        taken.extend(deltas)
        return W, deltas

    monkeypatch.setattr(work, "PUBLIC", Store())
    monkeypatch.setattr(power, "advance", counting)
    return taken


@pytest.fixture(autouse=True)
def main_module_restored(monkeypatch):
    """Streamlit makes the app Python's __main__, which a process that a later test spawns would run again."""
    monkeypatch.setitem(sys.modules, "__main__", sys.modules["__main__"])

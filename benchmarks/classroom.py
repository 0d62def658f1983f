"""Thirty visitors on one server, on loopback, for two minutes.

Each visitor speaks Streamlit's own protocol, as a browser would, but draws nothing. A time is from
sending a slider's report at rest to the end of the script's run.

    python -m benchmarks.classroom [SECONDS] [steps | drags]

In "steps", each move is one report, as from a key press or a typed value. In "drags", each visitor first
takes the slider and receives frames for half a second, and the MNIST visitors tune the run that the sidebar
opens on, in the range where η matters.
"""

import argparse
import asyncio
import json
import math
import random
import time
from contextlib import suppress
from dataclasses import dataclass, field
from statistics import median, quantiles
from urllib.parse import parse_qs

import psutil
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.asyncio.client import ClientConnection, connect

from benchmarks.measure import table
from benchmarks.server import serving

IRIS_VISITORS = 25
MNIST_VISITORS = 5
PERIOD = 3.0  # seconds from one move to the next
DRAG_SECONDS = 0.5


@dataclass
class Visitor:
    """Every visitor has a seed of their own, so no run is shared: the hardest case."""

    data: str
    seed: int
    drags: bool = False
    times: list[float] = field(default_factory=list)
    errors: int = 0
    foreign: int = 0  # pages that showed settings which this visitor never chose
    overtaken: int = 0  # moves whose page had not finished when the next was due
    slider_id: str = ""
    asked: dict[float, float] = field(default_factory=dict)  # when each η was asked for

    async def attend(self, url: str, moves: int, period: float) -> None:
        rng = random.Random(self.seed)
        async with connect(
            url.replace("http", "ws") + "/_stcore/stream", max_size=None, proxy=None
        ) as socket:
            await self.rerun(socket, None)
            await asyncio.wait_for(self.page(socket, 1.0), 120)
            due = time.monotonic() + rng.uniform(0, period)
            for _ in range(moves):
                await asyncio.sleep(due - time.monotonic())
                due += period
                decades = (-20, -14) if self.drags and self.data == "mnist" else (-3, 3)
                eta = float(f"{10 ** rng.uniform(*decades):.6g}")
                if self.drags:
                    await self.rerun(socket, eta, dragged=True)
                    with suppress(TimeoutError):
                        await asyncio.wait_for(self.page(socket, math.nan), DRAG_SECONDS)
                start = time.monotonic()
                await self.rerun(socket, eta)
                try:
                    await asyncio.wait_for(self.page(socket, eta), PERIOD)
                    self.times.append(time.monotonic() - start)
                except TimeoutError:
                    self.overtaken += 1
                    self.times.append(PERIOD)

    async def rerun(self, socket: ClientConnection, eta: float | None, *, dragged: bool = False) -> None:
        message = BackMsg()
        message.rerun_script.query_string = f"data={self.data}&seed={self.seed}"
        if self.drags and self.data == "mnist":
            message.rerun_script.query_string += "&prep=centred&r=30"
        self.asked[eta or 1.0] = time.monotonic()
        if eta:
            hand = {"dragged": "eta" if dragged else None, "tape": eta}
            report = {"moved": {"id": -eta if dragged else eta, "values": {"eta": eta}, **hand}}
            message.rerun_script.widget_states.widgets.add(id=self.slider_id, json_value=json.dumps(report))
        await socket.send(message.SerializeToString())

    async def page(self, socket: ClientConnection, eta: float) -> None:
        """Read messages until the page for this η is finished."""
        shown = None
        while True:
            message = ForwardMsg.FromString(await socket.recv(decode=False))
            element = message.delta.new_element
            self.errors += element.HasField("exception") or element.alert.format == element.alert.ERROR
            component = element.bidi_component
            if component.component_name == "psvd_sliders":
                self.slider_id = component.id
            elif component.id.endswith("-link"):
                link = {
                    name: value for name, (value,) in parse_qs(json.loads(component.json)["link"]).items()
                }
                shown = float(link["eta"])
                is_own = link["data"] == self.data and int(link["seed"]) == self.seed and shown in self.asked
                self.foreign += not is_own
            elif (
                message.HasField("script_finished")
                and message.script_finished == message.FINISHED_SUCCESSFULLY
                and shown == eta
            ):
                return


async def lesson(url: str, server: psutil.Process, seconds: float, drags: bool) -> None:
    lone = Visitor("iris", 999, drags)
    await lone.attend(url, 20, 1.0)
    iris = [Visitor("iris", seed, drags) for seed in range(IRIS_VISITORS)]
    mnist = [Visitor("mnist", 100 + seed, drags) for seed in range(MNIST_VISITORS)]
    everyone = asyncio.gather(
        *(visitor.attend(url, int(seconds / PERIOD), PERIOD) for visitor in iris + mnist)
    )
    psutil.cpu_times_percent()  # starts the span that the next call reports on
    memory = []
    while not everyone.done():
        memory.append(server.memory_info().rss / 1e6)
        await asyncio.sleep(0.25)
    await everyone

    alone = median(lone.times)
    times = [t for visitor in iris for t in visitor.times]
    slowest = quantiles(times, n=20)[-1]
    heavy = [t for visitor in mnist for t in visitor.times]
    quarters = [max(memory[k * len(memory) // 4 : (k + 1) * len(memory) // 4]) for k in range(4)]
    rows = [
        ("errors", sum(visitor.errors for visitor in iris + mnist), "0"),
        ("pages with another's settings", sum(visitor.foreign for visitor in iris + mnist), "0"),
        ("a lone iris visitor's median", f"{1e3 * alone:.0f} ms", ""),
        ("iris visitors' median", f"{1e3 * median(times):.0f} ms", ""),
        (
            "iris visitors' 95th percentile",
            f"{1e3 * slowest:.0f} ms, {slowest / alone:.1f} times",
            "≤ 5 times",
        ),
        ("MNIST visitors' median", f"{median(heavy):.2f} s", ""),
        (
            "MNIST pages unfinished after 3 s",
            f"{sum(visitor.overtaken for visitor in mnist)} of {len(heavy)}",
            "0",
        ),
        (
            "server's peak memory in each quarter",
            ", ".join(f"{peak:.0f}" for peak in quarters) + " MB",
            "< 2000, level",
        ),
        (
            "processor time that the host withheld",
            f"{getattr(psutil.cpu_times_percent(), 'steal', 0):.0f}%",
            "",
        ),
    ]
    table(("30 visitors", "figure", "target"), rows)


def main() -> None:
    parser = argparse.ArgumentParser(description="Thirty visitors on one server.")
    parser.add_argument("seconds", nargs="?", type=float, default=120)
    parser.add_argument("case", nargs="?", choices=("steps", "drags"), default="steps")
    arguments = parser.parse_args()
    with serving() as (url, pid):
        asyncio.run(lesson(url, psutil.Process(pid), arguments.seconds, arguments.case == "drags"))


if __name__ == "__main__":
    main()

"""A slider is dragged in Firefox and in WebKit, the engine of Safari. These are the system's own browsers."""

import os
import shutil
import socket
import subprocess
import time
from contextlib import contextmanager
from pathlib import Path

import pytest

import psvd
from benchmarks.server import SETTLED, serving

TRACK = """const track = document.querySelector("[data-name=eta] [type=range]");
    const box = track.getBoundingClientRect();
    return [box.x, box.width, box.y + box.height / 2, Number(track.max) + 1];"""
NOTE = 'return document.querySelector("[data-chart=delta] > p").textContent'
VERDICT = 'return document.querySelector(".st-key-verdict").innerText'


def needs(*names):
    found = next(filter(None, map(shutil.which, names)), None)
    if not found:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{names[0]} is not on the PATH")
    return found


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


@contextmanager
def firefox(folder):
    """Give a function that opens an address, one that runs a script, and one that performs a mouse action."""
    binary = needs("firefox-esr", "firefox")
    from marionette_driver.marionette import Marionette

    # Anything but loopback goes to a proxy that is not there, so the browser's own services reach no host.
    offline = {"network.proxy.type": 1, "network.proxy.failover_direct": False}
    for scheme in ("http", "ssl"):
        offline |= {f"network.proxy.{scheme}": "127.0.0.1", f"network.proxy.{scheme}_port": free_port()}
    log = str(folder / "firefox.log")
    client = Marionette(bin=binary, port=free_port(), headless=True, gecko_log=log, prefs=offline)
    try:
        client.start_session()
        client.set_window_rect(width=1400, height=900)

        def mouse(action):
            source = {"type": "pointer", "id": "mouse", "actions": [action]}
            client.actions.perform([source])

        yield client.navigate, lambda script: client.execute_script(script, sandbox=None), mouse
    finally:
        client.quit(in_app=False, clean=True)


@contextmanager
def webkit(folder):
    driver_path, screen_path = needs("WebKitWebDriver"), needs("Xvfb")
    from selenium import webdriver
    from selenium.webdriver.remote.command import Command

    # WebKitGTK has no headless mode, so it gets a screen in memory. Xvfb prints the number that it takes.
    command = [screen_path, "-displayfd", "1", "-screen", "0", "1440x1000x24", "-nolisten", "tcp"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as screen:
        try:
            environment = os.environ | {"DISPLAY": f":{int(screen.stdout.readline())}", "HOME": str(folder)}
            options = webdriver.WebKitGTKOptions()
            options.add_argument("--automation")
            if browser := next(Path("/usr/lib").glob("*/webkit2gtk-*/MiniBrowser"), None):
                options.binary_location = str(browser)
            service = webdriver.WebKitGTKService(driver_path, env=environment)
            with webdriver.WebKitGTK(options, service) as driver:
                driver.set_window_size(1400, 900)

                def mouse(action):
                    source = {"type": "pointer", "id": "mouse", "parameters": {"pointerType": "mouse"}}
                    driver.execute(Command.W3C_ACTIONS, {"actions": [source | {"actions": [action]}]})

                yield driver.get, driver.execute_script, mouse
        finally:
            screen.terminate()


def wait_until(condition, describe=lambda: ""):
    deadline = time.monotonic() + 90
    while not condition():
        assert time.monotonic() < deadline, describe()
        time.sleep(0.1)


@pytest.mark.parametrize("launch", [firefox, webkit])
def test_delta_follows_a_drag_of_eta_and_is_verified_at_rest(launch, tmp_path, iris):
    with launch(tmp_path) as (visit, run, mouse), serving(cwd=tmp_path) as (url, _):

        def move(share):
            mouse({"type": "pointerMove", "x": round(left + share * width), "y": round(y), "duration": 50})

        visit(url)
        wait_until(lambda: run(f"return Boolean(({SETTLED})())"))
        run('window.faults = []; addEventListener("error", (event) => faults.push(event.message));')
        left, width, y, positions = run(TRACK)
        move(0.8)
        mouse({"type": "pointerDown", "button": 0})
        run('window.stirring = setInterval(() => psvdBus.stir("eta"), 20)')  # the hand is never at rest
        wait_until(lambda: run("return psvdBus.tape.values.size") == positions)
        lengths = []
        for share in (0.7, 0.6, 0.55):
            move(share)
            lengths.append(psvd.pca(iris, eta=run('return psvdBus.value("eta")')).svd.n_iter)
            wait_until(lambda: f"Reaches tol in {lengths[-1]} steps" in run(NOTE), lambda: run(NOTE))
        assert lengths == sorted(set(lengths)) and "Checking" in run(VERDICT)
        run("clearInterval(stirring)")
        mouse({"type": "pointerUp", "button": 0})
        wait_until(lambda: f"Converged in {lengths[-1]} steps" in run(VERDICT), lambda: run(VERDICT))
        assert not run("return window.faults")

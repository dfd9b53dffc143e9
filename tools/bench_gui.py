"""What five open tabs of the Web GUI cost the stream, beside the same stream with those tabs blank.

The tabs are real, and all count as visible. Their browser has the lowest priority: it stands for one on another
computer, but shares this one's cores and draws without a GPU.
"""

import argparse
import multiprocessing
import os
import shutil
import time
from collections.abc import Sequence
from multiprocessing.connection import Connection
from pathlib import Path
from statistics import mean

from gvsp_server.testbench.lab.cameras import open_lab
from gvsp_server.testbench.lab.namespaces import PrivateNetwork
from tools.aravis import AravisCamera
from tools.stream_rates import Rates, enable_depth, measure

_PAGES = ("overview", "camera", "depth", "depth", "overview")
_COUNT_IMAGES = "window.images = 0; document.addEventListener('load', () => window.images++, true)"


def browse(chromium: str, orders: Connection) -> None:
    """Shows each URL that it is sent, until None, and answers with how many images each tab showed before."""
    from tools.chromium import open_chromium

    os.sched_setscheduler(0, os.SCHED_IDLE, os.sched_param(0))  # Chromium would undo a niceness
    with open_chromium(chromium) as browser:
        pid = browser.new_browser_cdp_session().send("SystemInfo.getProcessInfo")["processInfo"][0]["id"]
        context = browser.new_context(viewport={"width": 1360, "height": 1000})
        tabs = [context.new_page() for _ in _PAGES]
        while (url := orders.recv()) is not None:
            _set_session_niceness(pid, 0)  # or loading takes minutes on a busy machine
            counts = [tab.evaluate("window.images ?? 0") for tab in tabs]
            for tab, name in zip(tabs, _PAGES, strict=True):
                tab.goto(f"{url}/#/{name}" if url else "about:blank")
                if url:
                    tab.wait_for_selector("[data-preview] img", timeout=120_000)
            for tab in tabs:
                tab.evaluate(_COUNT_IMAGES)
            _set_session_niceness(pid, 19)
            orders.send(counts)


def _set_session_niceness(pid: int, niceness: int) -> None:
    """Chromium has a session of its own, and Linux may share the cores among sessions before it looks at threads."""
    if (group := Path(f"/proc/{pid}/autogroup")).exists():
        time.sleep(0.2)  # the kernel takes ten changes a second
        group.write_text(str(niceness))


def main(seconds: float, rounds: int, quality: str, serve_options: Sequence[str]) -> None:
    if not (chromium := shutil.which("chromium")):
        raise SystemExit("chromium is not installed")
    network = PrivateNetwork()

    orders, far_end = multiprocessing.Pipe()
    browser = multiprocessing.get_context("spawn").Process(target=browse, args=(chromium, far_end), daemon=True)
    without: list[Rates] = []
    with_tabs: list[Rates] = []
    with open_lab(network, serve_options) as lab, AravisCamera(lab.cameras[0].address) as camera:
        browser.start()
        far_end.close()

        def show(url: str) -> list[int]:
            orders.send(url)
            return list(orders.recv())

        enable_depth(camera)
        camera.set("DepthQuality", quality)
        show("")
        print("tabs  Intensity Hz  depth Hz  incomplete  gaps  device cores  images shown by each tab")
        for _ in range(rounds):
            without.append(measure(camera, lab.cameras[0].process.pid, seconds))
            print(_row(0, without[-1]))
            show(f"http://{lab.cameras[0].address}")
            with_tabs.append(measure(camera, lab.cameras[0].process.pid, seconds))
            print(_row(len(_PAGES), with_tabs[-1]), *show(""))
        orders.send(None)
        browser.join()
    for name in ("intensity_hz", "depth_hz"):
        ratio = mean(getattr(rates, name) for rates in with_tabs) / mean(getattr(rates, name) for rates in without)
        print(f"{name.removesuffix('_hz')} with tabs over without: {ratio:.2f}")


def _row(tabs: int, rates: Rates) -> str:
    return (
        f"{tabs:4}  {rates.intensity_hz:12.1f}  {rates.depth_hz:8.1f}  {rates.incomplete:10}  {rates.gaps:4}  "
        f"{rates.device_cores:12.2f} "
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, epilog="Other options go to `serve`.")
    parser.add_argument("--seconds", type=float, default=10, help="for each row")
    parser.add_argument("--rounds", type=int, default=3, help="of a row without tabs and one with them")
    parser.add_argument("--quality", default="High", help="of the depth images")
    arguments, others = parser.parse_known_args()
    main(arguments.seconds, arguments.rounds, arguments.quality, others)

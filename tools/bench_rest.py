"""What clients that poll the REST API cost the stream, beside the same stream without them."""

import argparse
import http.client
import multiprocessing
import time
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor
from itertools import cycle

from gvsp_server.testbench.lab.cameras import open_lab
from gvsp_server.testbench.lab.namespaces import PrivateNetwork
from tools.aravis import AravisCamera
from tools.stream_rates import SETTLE_S, enable_depth, measure

_CLIENTS = 8
_RATES_HZ = (0, 10, 1000)
"""The last is more than the device answers, so those clients ask without a pause."""
_PATHS = (
    "/api/v1/system",
    "/api/v1/nodes/rc_stereocamera/status",
    "/api/v2/pipelines/0/nodes/rc_stereomatching/status",
    "/api/v2/pipelines/0/nodes/rc_camera/parameters",
)


def poll(address: str, rate_hz: float, seconds: float) -> list[float]:
    """Returns how long each answer took."""
    connection, durations_s, started_s = http.client.HTTPConnection(address, timeout=10), [], time.monotonic()
    for index, path in zip(range(round(rate_hz * seconds)), cycle(_PATHS)):
        time.sleep(max(started_s + index / rate_hz - time.monotonic(), 0))
        if (asked_s := time.monotonic()) > started_s + seconds:
            break
        connection.request("GET", path)
        response = connection.getresponse()
        if not response.read() or response.status != 200:
            raise SystemExit(f"{path} was answered with {response.status}")
        durations_s.append(time.monotonic() - asked_s)
    return durations_s


def main(seconds: float, quality: str, serve_options: Sequence[str]) -> None:
    network = PrivateNetwork()

    print("each client  answers/s  median ms  Intensity/unpolled  depth/unpolled  incomplete  gaps")
    pool = ProcessPoolExecutor(_CLIENTS, multiprocessing.get_context("spawn"))
    with pool, open_lab(network, serve_options) as lab, AravisCamera(lab.cameras[0].address) as camera:
        list(pool.map(time.sleep, [0.5] * _CLIENTS))  # starts the workers
        enable_depth(camera)
        camera.set("DepthQuality", quality)
        unpolled = None
        for rate_hz in _RATES_HZ:
            polls = [pool.submit(poll, lab.cameras[0].address, rate_hz, seconds + SETTLE_S) for _ in range(_CLIENTS)]
            rates = measure(camera, lab.cameras[0].process.pid, seconds)
            durations_s = sorted(duration_s for one in polls for duration_s in one.result())
            unpolled = unpolled or rates
            median_ms = durations_s[len(durations_s) // 2] * 1000 if durations_s else 0
            print(
                f"{rate_hz:8} Hz  {len(durations_s) / (seconds + SETTLE_S):9.0f}  {median_ms:9.1f}  "
                f"{rates.intensity_hz / unpolled.intensity_hz:.2f} ({rates.intensity_hz:4.1f} Hz)      "
                f"{rates.depth_hz / unpolled.depth_hz:.2f} ({rates.depth_hz:4.1f} Hz)  "
                f"{rates.incomplete:10}  {rates.gaps:4}"
            )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, epilog="Other options go to `serve`.")
    parser.add_argument("--seconds", type=float, default=10, help="for each row")
    parser.add_argument("--quality", default="Medium", help="of the depth images")
    arguments, others = parser.parse_known_args()
    main(arguments.seconds, arguments.quality, others)

"""How long `check` takes and what it finds: on our camera with the room and the pattern, and on Aravis's fake one."""

import argparse
import subprocess
import time
from contextlib import closing

from gvsp_server.testbench.client import Camera
from gvsp_server.testbench.client.grabbing import wait_until_ready
from gvsp_server.testbench.client.route import parse_address
from gvsp_server.testbench.conformance.checks import CHECKS
from gvsp_server.testbench.conformance.findings import Verdict
from gvsp_server.testbench.conformance.runner import run
from gvsp_server.testbench.lab.cameras import open_lab
from gvsp_server.testbench.lab.namespaces import PrivateNetwork

_TARGET_S = 60


def report_on(name: str, address: str, *, is_verbose: bool) -> None:
    report = run(parse_address(address), CHECKS)
    counts = "".join(f"{report.count(verdict):9}" for verdict in Verdict)
    print(f"{name:10}{counts}{report.duration_s:9.1f}{report.duration_s / _TARGET_S:9.2f}")
    for result in report.results:
        if is_verbose and result.verdict in (Verdict.FAIL, Verdict.WARNING):
            print(f"    {result.verdict} {result.check.id}: {result.explanation}")


def main(*, is_verbose: bool) -> None:
    network = PrivateNetwork()

    print(f"device       passed   failed   warned  skipped  seconds  of {_TARGET_S} s")
    for source in ("room", "pattern"):
        with open_lab(network, ["--source", source]) as lab:
            with closing(Camera.open(lab.cameras[0].address)) as camera:
                wait_until_ready(camera)
            report_on(source, lab.cameras[0].address, is_verbose=is_verbose)
    with subprocess.Popen(["arv-fake-gv-camera-0.8", "-i", "127.0.0.1"], stdout=subprocess.DEVNULL) as fake:
        try:
            time.sleep(1)
            report_on("Aravis", "127.0.0.1", is_verbose=is_verbose)
        finally:
            fake.kill()


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--verbose", action="store_true", help="list the failures and warnings")
    main(is_verbose=parser.parse_args().verbose)

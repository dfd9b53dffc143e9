"""Cameras in the lab, each a `serve` process on a host of its own."""

import os
import re
import select
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass
from pathlib import Path

from gvsp_server.errors import UserError
from gvsp_server.gige.identity import check_mac, mac_for
from gvsp_server.sensor.models import DEFAULT_SERIAL, folder_name
from gvsp_server.testbench.lab import processes
from gvsp_server.testbench.lab.namespaces import Namespace, PrivateNetwork
from gvsp_server.testbench.lab.wiring import CAMERA_INTERFACE, HOST, HOST_INTERFACE, Switch

_READY_TIMEOUT_S = 600.0
"""Many cameras on few cores, all compiling for the first time, take minutes."""
_REFUSAL = "gvsp-server: "


class Camera:
    def __init__(self, host: Namespace, address: str, serial: str, options: Sequence[str]) -> None:
        self.host, self.address, self.serial = host, address, serial
        self.url = ""
        self._refusal: str | None = None
        self._ready, ready_end = os.pipe()
        fixed = [
            "--interface",
            CAMERA_INTERFACE,
            "--own-interface",
            "--serial",
            serial,
            "--ready-fd",
            str(ready_end),
            "-q",
        ]
        with host.entered():
            self.process = processes.start(
                [sys.executable, "-P", "-m", "gvsp_server", "serve", *fixed, *options],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.PIPE,
                pass_fds=[ready_end],
                # Ctrl-C is for the command, which may still need its cameras. A session of their own would shield
                # them too, but Linux shares the cores out by session, and the command should come first.
                process_group=0,
            )
        os.close(ready_end)
        self._relay = threading.Thread(target=self._relay_log, daemon=True)

    def wait_until_ready(self, deadline_s: float) -> None:
        self._relay.start()
        if not select.select([self._ready], [], [], max(deadline_s - time.monotonic(), 0))[0]:
            raise UserError(
                f"the camera at {self.address} is not ready after {_READY_TIMEOUT_S:g} s; try `serve` alone"
            )
        self.url = os.read(self._ready, 256).decode().removeprefix("ready").strip()
        if not self.url:
            self._relay.join()
            raise UserError(self._refusal or f"the camera at {self.address} ended with {self.process.wait()}")

    def close(self) -> None:
        os.close(self._ready)
        if self._relay.is_alive():
            self._relay.join()
        assert self.process.stderr
        self.process.stderr.close()

    def _relay_log(self) -> None:
        assert self.process.stderr
        for line in self.process.stderr:
            text = line.decode(errors="replace").rstrip()
            if text.startswith(_REFUSAL):
                self._refusal = text.removeprefix(_REFUSAL)
            else:
                print(f"camera {self.address}: {text}", file=sys.stderr)


@dataclass(frozen=True)
class Lab:
    cameras: Sequence[Camera]

    @property
    def environment(self) -> dict[str, str]:
        return {
            "GVSP_ADDRESS": self.cameras[0].address,
            "GVSP_URL": self.cameras[0].url,
            "GVSP_ADDRESSES": " ".join(camera.address for camera in self.cameras),
            "GVSP_SERIALS": " ".join(camera.serial for camera in self.cameras),
            "GVSP_HOST_ADDRESS": str(HOST.ip),
            "GVSP_INTERFACE": HOST_INTERFACE,
        }


@contextmanager
def open_lab(
    network: PrivateNetwork,
    serve_options: Sequence[str] = (),
    *,
    count: int = 1,
    first_serial: str = DEFAULT_SERIAL,
    first_mac: str | None = None,
    state_dir: Path | None = None,
) -> Iterator[Lab]:
    """Returns when all cameras are ready. Serial numbers and MAC addresses count up from the first.

    Without a folder for it, their state is temporary.
    """
    with ExitStack() as stack:
        switch = stack.enter_context(closing(Switch(network)))
        folder = state_dir or Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="gvsp-server-")))
        cameras: list[Camera] = []
        stack.callback(_stop, cameras)
        for index in range(count):
            address, serial = HOST.ip + 1 + index, _nth_serial(first_serial, index)
            mac = _nth_mac(first_mac, index) if first_mac else mac_for(serial)
            options = [
                *serve_options,
                *(["--mac", mac] if first_mac else []),  # else `serve` makes the same one, and a clone keeps its own
                "--state-dir",
                str(folder / folder_name(serial) if count > 1 else folder),
            ]
            cameras.append(Camera(switch.plug_in(address, mac), str(address), serial, options))
        deadline_s = time.monotonic() + _READY_TIMEOUT_S
        for camera in cameras:
            camera.wait_until_ready(deadline_s)
        switch.wait_until_forwarding()
        yield Lab(cameras)


def _stop(cameras: Sequence[Camera]) -> None:
    processes.stop([camera.process for camera in cameras])
    for camera in cameras:
        camera.close()


def _nth_serial(first: str, index: int) -> str:
    if index == 0:
        return first
    digits = re.search(r"[0-9]*\Z", first)
    assert digits
    return first[: digits.start()] + str(int(digits[0] or 1) + index).zfill(len(digits[0]))


def _nth_mac(first: str, index: int) -> str:
    check_mac(first)
    return (int(first.replace(":", ""), 16) + index).to_bytes(6).hex(":")

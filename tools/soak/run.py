"""One client after the other, while a second thread polls the device and samples its process."""

import select
import subprocess
import sys
import tempfile
import threading
import time
from collections import Counter
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from dataclasses import replace
from itertools import cycle

from gvsp_server.testbench.lab import processes
from gvsp_server.testbench.lab.cameras import Camera
from tools.gentl import gentl_producers
from tools.soak.device import PATIENCE_S, Device, RefusalError
from tools.soak.listener import Listener, acknowledge_event
from tools.soak.usage import Usage

_LIFE_S = 3.0
"""Of a client, after it has got its frames and the round's chore is done."""
_POLL_EVERY_S = 0.5
_CHORES = (
    *(Device.save, Device.spoil_the_stream, Device.calibrate, Device.pull_the_cable),
    *(Device.capture, Device.take_control_away, Device.poll),
)
"""Their number is prime, so that each meets each kind of client."""


class Soak:
    def __init__(self, camera: Camera, stack: ExitStack) -> None:
        self.device, self._camera = Device(camera.address), camera
        self._kinds = cycle(["aravis", "grab", *(["harvesters"] if gentl_producers() else [])])
        self._chores = cycle(_CHORES)
        self._poses = stack.enter_context(closing(Listener()))
        self._events = stack.enter_context(closing(Listener(acknowledge_event)))
        self._slam_poses: str | None = None
        self.tried: Counter[str] = Counter()
        self.served: Counter[str] = Counter()
        self.rounds_with: Counter[str] = Counter()
        """In how many rounds each of the things that should be on was seen to work."""
        self.refusals: list[str] = []

    def switch_everything_on(self) -> None:
        self.device.switch_everything_on(self._poses.port)

    def usage(self) -> Usage:
        """After a pause, in which the device has closed the connections of the requests before."""
        time.sleep(_POLL_EVERY_S)
        return replace(Usage.of(self._camera.process.pid), slam_mb=self.device.slam_mb())

    @contextmanager
    def watched(self) -> Iterator[list[Usage]]:
        """Gives the samples."""
        samples: list[Usage] = []
        ended = threading.Event()

        def watch() -> None:
            while not ended.is_set():
                with self._noting_refusals():
                    self.device.poll()
                    samples.append(self.usage())

        thread = threading.Thread(target=watch)
        thread.start()
        try:
            yield samples
        finally:
            ended.set()
            thread.join()

    def play_round(self) -> None:
        """A fresh client has one try, as soon as the device has noticed that the one before is dead."""
        kind = next(self._kinds)
        self.tried[kind] += 1
        with self._client(kind) as client:
            assert client.stdout
            if select.select([client.stdout], [], [], PATIENCE_S)[0] and client.stdout.readline():
                self.served[kind] += 1
            with self._noting_refusals():
                next(self._chores)(self.device)
            time.sleep(_LIFE_S)
        self.device.lift_faults()
        self.device.wait_for("/sim/link", lambda link: link["client"] is None)
        self._note_what_works()

    @contextmanager
    def _client(self, kind: str) -> Iterator["subprocess.Popen[bytes]"]:
        with tempfile.TemporaryDirectory() as folder:
            address, seed = self._camera.address, self.tried.total()
            if kind == "grab":
                command = ["gvsp_server", "grab", address, "--out", folder, "--count", 1000]
            else:
                command = ["tools.soak.client", kind, address, self._events.port, seed]
            with processes.start([sys.executable, "-m", *map(str, command)], stdout=subprocess.PIPE) as client:
                try:
                    yield client
                finally:
                    client.kill()

    def _note_what_works(self) -> None:
        state = self.device.values("rc_dynamics").get("state")
        poses_before, self._slam_poses = self._slam_poses, self.device.values("rc_slam").get("trajectory_poses")
        self.rounds_with["SLAM running"] += state == "RUNNING_WITH_SLAM" and self._slam_poses != poses_before
        self.rounds_with["PTP in SLAVE"] += self.device.ask("GET", "/v1/system")["ptp_status"]["state"] == "SLAVE"
        self.rounds_with["poses arriving"] += self._poses.take_news()
        self.rounds_with["events"] += self._events.take_news()
        if state == "FATAL":
            self.device.call("rc_dynamics", "restart_slam")

    @contextmanager
    def _noting_refusals(self) -> Iterator[None]:
        try:
            yield
        except (RefusalError, OSError) as error:
            self.refusals.append(str(error))
            print(error, file=sys.stderr)

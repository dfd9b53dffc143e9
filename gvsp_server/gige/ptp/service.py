"""PTP as the device sees it: a switch and a state, with a thread behind them while it is on."""

import logging
import selectors
import socket
import threading
import time
from collections.abc import Callable
from contextlib import closing
from random import Random

from genicam_xml.features import Node
from gvsp_server.gige.bindings import Binding
from gvsp_server.gige.clock import Clock
from gvsp_server.gige.interface import Interface
from gvsp_server.gige.ptp.features import Latch, ptp_features
from gvsp_server.gige.ptp.port import Port
from gvsp_server.gige.ptp.states import DataSet
from gvsp_server.gige.ptp.transport import Transport, explain
from gvsp_server.gige.registers import Register, word
from gvsp_server.health import Health
from gvsp_server.protocol.bootstrap import Bootstrap
from gvsp_server.protocol.ptp import SECOND_NS, PortIdentity, PortState

log = logging.getLogger(__name__)

RETRY_S = 2.0
_MAX_DATAGRAMS_PER_S = 1000
"""The kernel drops the rest of a flood, which so cannot keep the interpreter from the images."""


class Ptp:
    def __init__(self, clock: Clock, interface: Callable[[], Interface], mac: str) -> None:
        self._clock, self._interface = clock, interface
        self._identity = PortIdentity.from_mac(mac)
        self.is_connected: Callable[[], bool] = lambda: True
        """False while the cable is pulled."""
        self.health = Health("PTP", log, mishap_level=logging.WARNING)
        self._run: _Run | None = None
        self._switching = threading.RLock()
        self._latch = Latch(lambda: self.data_set)

    @property
    def data_set(self) -> DataSet:
        return run.data_set if (run := self._run) else DataSet(PortState.DISABLED)

    @property
    def is_enabled(self) -> bool:
        return self._run is not None

    @property
    def is_synchronised(self) -> bool:
        return self.data_set.state is PortState.SLAVE

    def set_enabled(self, is_enabled: bool) -> None:
        """Does not wait for the network. Switched off, the clock runs on as it was last steered."""
        with self._switching:
            if is_enabled != self.is_enabled:
                self._switch(is_enabled)

    def restart(self) -> None:
        """For when the device's address has changed."""
        with self._switching:
            self._switch(self.is_enabled)

    def close(self) -> None:
        run = self._run
        self.set_enabled(False)
        if run:
            run.join()

    def registers(self) -> list[Register]:
        return [word(Bootstrap.PTP_STATUS, lambda: self.data_set.state)]

    def features(self) -> list[Binding | Node]:
        return ptp_features(self._latch, self._identity.clock)

    def _switch(self, is_enabled: bool) -> None:
        if self._run:
            self._run.stop()
        parts = self._identity, self._clock, self._interface(), self.is_connected, self.health
        self._run = _Run(*parts) if is_enabled else None
        if not is_enabled:
            self.health.dismiss()
        self._latch.release()


class _Run:
    """Joins a port to its sockets, from switching on to switching off."""

    def __init__(
        self,
        identity: PortIdentity,
        clock: Clock,
        interface: Interface,
        is_connected: Callable[[], bool],
        health: Health,
    ) -> None:
        self.data_set = DataSet(PortState.INITIALIZING)
        self._identity, self._clock, self._interface = identity, clock, interface
        self._is_connected, self._health = is_connected, health
        self._steering = threading.Lock()
        self._stopped = threading.Event()
        self._stop_signal, self._stopper = socket.socketpair()
        self._thread = threading.Thread(target=self._keep_serving, name="ptp", daemon=True)
        self._thread.start()

    def stop(self) -> None:
        """The thread may take a moment to end, but it will not touch the clock again."""
        with self._steering:
            self._stopped.set()
            self._clock.is_disciplined = False
        self._stopper.close()

    def join(self) -> None:
        self._thread.join()

    def _keep_serving(self) -> None:
        with self._stop_signal:
            while not self._stopped.is_set():
                try:
                    with closing(Transport(self._interface)) as transport:
                        self._serve(transport)
                except OSError as error:
                    self._fail(f"PTP is FAULTY: {explain(error, self._interface)}")
                except Exception as error:  # a dead thread would leave SLAVE standing
                    self._fail(error)
                self._stopped.wait(RETRY_S)

    def _fail(self, fault: Exception | str) -> None:
        with self._steering:
            if not self._stopped.is_set():
                self._health.fail(fault)
                self._clock.is_disciplined = False
            self.data_set = DataSet(PortState.FAULTY)

    def _serve(self, transport: Transport) -> None:
        port = Port(self._identity, self._clock, Random())
        self._health.recover()
        self.data_set = port.data_set
        log.info("PTP is LISTENING on %s as %s", self._interface.name, self._identity)
        with selectors.DefaultSelector() as selector:
            for source in (*transport.sockets, self._stop_signal):
                selector.register(source, selectors.EVENT_READ)
            while True:
                deadline_ns = port.deadline_ns
                selector.select(None if deadline_ns is None else (deadline_ns - time.monotonic_ns()) / SECOND_NS)
                with self._steering:
                    if self._stopped.is_set():
                        return
                    count = _exchange(port, transport, is_connected=self._is_connected())
                    self.data_set = port.data_set
                self._stopped.wait(count / _MAX_DATAGRAMS_PER_S)


def _exchange(port: Port, transport: Transport, *, is_connected: bool) -> int:
    """Returns how many datagrams there were."""
    arrivals = transport.arrivals()
    # Fetched second and handed over first, so that no answer is seen before its request's departure.
    for departed_ns in transport.departures():
        port.departed(departed_ns)
    for arrival in arrivals if is_connected else ():
        port.receive(*arrival)
    if (request := port.poll(time.monotonic_ns())) and is_connected:
        port.departed(transport.send(request))
    return len(arrivals)

"""Control of a device: taken for the first write, kept by a heartbeat, given back at the end."""

import threading
from contextlib import ExitStack, suppress
from functools import cached_property
from ipaddress import IPv4Address

from gvsp_server.errors import UserError
from gvsp_server.protocol.bootstrap import Bootstrap, GvcpCapability, GvcpConfiguration, Privilege
from gvsp_server.protocol.status import Status
from gvsp_server.testbench.client.channel import Channel
from gvsp_server.testbench.client.errors import ConnectionLostError, RefusedError

HEARTBEAT_PERIOD_S = 0.2
"""Often enough for the shortest timeout that a device may be given, 500 ms."""
HELD = Privilege.CONTROL | Privilege.EXCLUSIVE


class Control:
    def __init__(self, channel: Channel) -> None:
        self.channel = channel
        self._heartbeat: threading.Thread | None = None
        self._released = threading.Event()
        self._restorations = ExitStack()
        self._loss = ""

    @cached_property
    def capabilities(self) -> GvcpCapability:
        return GvcpCapability(self.channel.read_register(Bootstrap.GVCP_CAPABILITY))

    def take(self) -> None:
        """Does nothing if we have control."""
        self.check()
        if self._heartbeat:
            return
        self.require_open()
        self._restorations.callback(self.channel.write_register, Bootstrap.PRIVILEGE, 0)
        self.channel.write_register(Bootstrap.PRIVILEGE, Privilege.CONTROL)
        self._released.clear()
        self._heartbeat = threading.Thread(target=self._beat, name="GVCP heartbeat", daemon=True)
        self._heartbeat.start()
        if GvcpCapability.PENDING_ACK in self.capabilities:
            self._allow_pending_acks()

    def require_open(self) -> None:
        """Only asks, as some devices leave a contender without an answer, and others would let us oust the holder."""
        if self.channel.read_register(Bootstrap.PRIVILEGE) & HELD:
            message = f"{self._holder()} controls {self.channel.device}; close it, or wait a few seconds if it died"
            raise RefusedError(message, Status.ACCESS_DENIED)

    def check(self) -> None:
        if self._loss:
            raise ConnectionLostError(f"lost control of {self.channel.device}: {self._loss}; connect again")

    def release(self) -> None:
        """Never fails: a device that we cannot tell will notice that the heartbeat has stopped."""
        self._released.set()
        if self._heartbeat:
            self._heartbeat.join()
        self._heartbeat = None
        restorations = self._restorations.pop_all()
        if not self._loss:
            with suppress(UserError):
                restorations.close()

    def _allow_pending_acks(self) -> None:
        with suppress(RefusedError):
            before = self.channel.read_register(Bootstrap.GVCP_CONFIGURATION)
            self.channel.write_register(Bootstrap.GVCP_CONFIGURATION, before | GvcpConfiguration.PENDING_ACK)
            if not before & GvcpConfiguration.PENDING_ACK:
                self._restorations.callback(self._forbid_pending_acks)

    def _forbid_pending_acks(self) -> None:
        """Reads the register anew, as features such as PTP live in it too."""
        others = self.channel.read_register(Bootstrap.GVCP_CONFIGURATION) & ~GvcpConfiguration.PENDING_ACK.value
        self.channel.write_register(Bootstrap.GVCP_CONFIGURATION, others)

    def _holder(self) -> str:
        if GvcpCapability.PRIMARY_ADDRESS in self.capabilities:
            return f"an application on {IPv4Address(self.channel.read_register(Bootstrap.PRIMARY_IP))}"
        return "another application"

    def _beat(self) -> None:
        while not self._loss and not self._released.wait(HEARTBEAT_PERIOD_S):
            try:
                if not self.channel.read_register(Bootstrap.PRIVILEGE) & HELD:
                    self._loss = "it missed our heartbeat or was restarted"
            except RefusedError as error:
                self._loss = "another application took it" if error.status == Status.ACCESS_DENIED else ""
            except UserError:
                self._loss = "it stopped answering"

"""The control channel as a bad network, or a busy device, makes it seem. Like the channel, it does no I/O."""

import heapq
from itertools import count

from gvsp_server.gige.control import REGISTER_ACCESS
from gvsp_server.gige.device import Device
from gvsp_server.gige.endpoint import Datagram, Endpoint
from gvsp_server.gige.faults.injector import Injector
from gvsp_server.protocol import gvcp
from gvsp_server.protocol.gvcp import Code, CommandHeader, Flag
from gvsp_server.protocol.layout import MalformedPacketError
from gvsp_server.protocol.status import Status

MAX_LATE_ACKS = 1024
"""Beyond so many that wait, further ones are lost."""


class CommandFaults:
    def __init__(self, device: Device, injector: Injector) -> None:
        self._device, self._injector = device, injector
        self._late: list[tuple[float, int, Datagram]] = []
        self._serial = count()

    def receive(self, data: bytes, sender: Endpoint, now_s: float, *, is_broadcast: bool = False) -> list[Datagram]:
        injector, header = self._injector, self._header_if_at_risk(data)
        if header and header.code == Code.PACKETRESEND and self._thwarts_resend(header, data):
            return []
        is_access = header and header.code in REGISTER_ACCESS and header.flags & Flag.ACK_WANTED and not is_broadcast
        if header and is_access and injector.strikes("busy_acks"):
            injector.count(busy_acks=1)
            self._device.control.hear(sender, now_s)
            acks = [Datagram(gvcp.build_ack(header, Status.BUSY), sender)]
        else:
            acks = self._device.channel.receive(data, sender, now_s, is_broadcast=is_broadcast)
        return [ack for ack in acks if not (is_access and self._withholds(ack, now_s))]

    @property
    def deadline_s(self) -> float | None:
        return self._late[0][0] if self._late else None

    def poll(self, now_s: float) -> list[Datagram]:
        datagrams = self._device.channel.poll(now_s)
        while self._late and self._late[0][0] <= now_s:
            datagrams.append(heapq.heappop(self._late)[-1])
        return datagrams

    def _header_if_at_risk(self, data: bytes) -> CommandHeader | None:
        faults = self._injector.settings
        if not any(
            (faults.busy_acks, faults.lose_acks, faults.late_acks, faults.refuse_resends, faults.ignore_resends)
        ):
            return None
        try:
            return CommandHeader.parse(data)
        except MalformedPacketError:
            return None

    def _thwarts_resend(self, header: CommandHeader, data: bytes) -> bool:
        try:
            request = gvcp.parse_resend(header.flags, data[gvcp.HEADER_BYTES :])
        except MalformedPacketError:
            return False
        if self._injector.strikes("ignore_resends"):
            self._injector.count(ignored_resends=1)
            return True
        if self._injector.strikes("refuse_resends"):
            self._injector.count(refused_resends=1)
            self._device.stream.refuse_resend(request, Status.PACKET_UNAVAILABLE)
            return True
        return False

    def _withholds(self, ack: Datagram, now_s: float) -> bool:
        injector = self._injector
        is_lost, is_late = injector.strikes("lose_acks"), injector.strikes("late_acks")
        if is_lost or (is_late and len(self._late) >= MAX_LATE_ACKS):
            injector.count(lost_acks=1)
        elif is_late:
            injector.count(late_acks=1)
            heapq.heappush(self._late, (now_s + injector.settings.ack_delay_ms / 1000, next(self._serial), ack))
        return is_lost or is_late

"""Follows who controls a device. A capture may start at any time, so it claims only what it has seen."""

from gvsp_server.gige.endpoint import Endpoint
from gvsp_server.protocol.bootstrap import Bootstrap, GvcpConfiguration, Privilege
from gvsp_server.protocol.status import Status
from gvsp_server.testbench.captures.inspection.control_audit import headline
from gvsp_server.testbench.captures.inspection.findings import Example, Findings, Kind
from gvsp_server.testbench.captures.inspection.naming import Dictionary
from gvsp_server.testbench.captures.messages import Access, Exchange

DEFAULT_TIMEOUT_S, MIN_TIMEOUT_S = 3.0, 0.5
PRECISION_S = 0.1
"""Of a device's heartbeat timer."""
_GRANTING = int(Privilege.CONTROL | Privilege.EXCLUSIVE)


class PrivilegeAudit:
    def __init__(self, device: str, registers: dict[int, int], findings: Findings, dictionary: Dictionary) -> None:
        """The caller keeps the bootstrap registers up to date. The timeout is removed when a client's control ends."""
        self._device, self._registers, self._findings, self._dictionary = device, registers, findings, dictionary
        self.primary: Endpoint | None = None
        self._is_known = False
        """Whether the capture has shown who is the primary, or that none is."""
        self._may_be_primary: Endpoint | None = None
        """While that is unknown: the client that sees control held, as its holder does with each heartbeat."""
        self._turned_away: Endpoint | None = None
        self._allows_switchover = False
        self._heard = Example(0, 0.0, "")
        self._silence_s = 0.0
        """The primary's longest, since it was last seen to have control."""
        self._is_told = False

    def check(self, exchange: Exchange, accesses: list[Access]) -> bool:
        """Returns whether a fault explains that the command was refused."""
        client, ack = exchange.client, exchange.ack
        if client == self.primary:
            self._hear(exchange)
        is_denied = ack is not None and ack.status == Status.ACCESS_DENIED
        for access in accesses:
            is_judged = access.is_write and ack and (access.is_done or is_denied)
            if access.address == Bootstrap.PRIVILEGE:
                if access.is_done:
                    self._follow_register(exchange, access)
                elif access.is_write and not ack:  # it may have been obeyed or not
                    self.primary, self._is_known = None, False
                elif access.is_write and is_denied:
                    self._turned_away = client
            elif is_judged and self._check_write(exchange, is_done=access.is_done):
                return True
            if not access.is_done:
                break
        return False

    def finish(self, end: Example, last_block_s: float | None) -> None:
        if not self.primary:
            return
        silence_s, timeout_s = end.time_s - self._heard.time_s, self._timeout_s or DEFAULT_TIMEOUT_S
        outlasts_default = not self._timeout_s and (last_block_s or 0) > self._heard.time_s + timeout_s + MIN_TIMEOUT_S
        # A device's own recording ends with the stream, which is just when the heartbeat runs out.
        if silence_s > timeout_s - PRECISION_S and self._needs_heartbeat and not outlasts_default:
            self._add(Kind.CONTROL_NOT_RELEASED, self._heard, f"silent for the last {silence_s:.1f} s; {self._limit}")
        else:
            self._add(Kind.CONTROL_HELD_AT_END, end, f"last heard {max(silence_s, 0):.1f} s before")

    @property
    def _timeout_s(self) -> float | None:
        timeout_ms = self._registers.get(Bootstrap.HEARTBEAT_TIMEOUT)
        return None if timeout_ms is None else max(timeout_ms / 1000, MIN_TIMEOUT_S)

    @property
    def _limit(self) -> str:
        return (
            f"the timeout is {self._timeout_s:g} s"
            if self._timeout_s
            else f"the usual timeout is {DEFAULT_TIMEOUT_S:g} s"
        )

    @property
    def _needs_heartbeat(self) -> bool:
        return not self._registers.get(Bootstrap.GVCP_CONFIGURATION, 0) & GvcpConfiguration.HEARTBEAT_DISABLE.value

    def _hear(self, exchange: Exchange) -> None:
        silence_s = exchange.time_s - self._heard.time_s if self._needs_heartbeat else 0.0
        self._silence_s = max(self._silence_s, silence_s)
        if self._timeout_s and silence_s > self._timeout_s + PRECISION_S:
            self._add(Kind.MISSED_HEARTBEAT, exchange, f"silent for {silence_s:.1f} s; {self._limit}")
            self._is_told = True
        self._heard = _end_of(exchange)

    def _has_lapsed(self, silence_s: float) -> bool:
        return silence_s > (self._timeout_s or DEFAULT_TIMEOUT_S) - PRECISION_S

    def _follow_register(self, exchange: Exchange, access: Access) -> None:
        value, is_primary = int.from_bytes(access.data[:4]), exchange.client == self.primary
        if not access.is_write:
            if not value & _GRANTING:
                self._lose(exchange, "GevCCP reads 0")
            elif is_primary:
                self._confirm(exchange)
            elif not self.primary:
                self._is_known, self._may_be_primary = False, exchange.client
        elif value & _GRANTING:
            if not is_primary and not self._allows_switchover:
                self._lose(exchange, f"{exchange.client} got it")
            self._confirm(exchange)
            self._allows_switchover = bool(value & Privilege.SWITCHOVER)
        elif is_primary or not self.primary:
            self._release()

    def _check_write(self, exchange: Exchange, *, is_done: bool) -> bool:
        client = exchange.client
        if client == self.primary and not is_done:
            if not self._has_lapsed(self._silence_s):  # a feature may be locked just now
                return False
            self._lose(exchange, "a write is denied")
        if is_done and (client == self.primary or not self._is_known):
            self._confirm(exchange)
            return False
        if not self._is_known and client == self._may_be_primary != self._turned_away:
            return False
        what = headline(exchange, self._dictionary)
        holder = f"{self.primary} has control" if self.primary else "no client has control"
        detail = f"{what} is {'obeyed' if is_done else 'denied'}" + (f"; {holder}" if self._is_known else "")
        self._findings.add(Kind.WRITE_WITHOUT_CONTROL, exchange, self._device, detail, client)
        if is_done:
            self._add(Kind.CONTROL_NOT_ENFORCED, exchange, f"{what} from {client}; {holder}")
        return True

    def _confirm(self, exchange: Exchange) -> None:
        self.primary, self._is_known, self._heard = exchange.client, True, _end_of(exchange)
        self._silence_s, self._is_told = 0.0, False

    def _lose(self, exchange: Exchange, sign: str) -> None:
        if self.primary and not self._is_told:
            silence_s = max(self._silence_s, exchange.time_s - self._heard.time_s)
            detail = f"{sign} after {silence_s:.1f} s of silence; {self._limit}"
            if not self._has_lapsed(silence_s):
                self._add(Kind.CONTROL_LOST, exchange, detail)
            else:
                is_back = exchange.client == self.primary
                self._add(Kind.MISSED_HEARTBEAT if is_back else Kind.CONTROL_NOT_RELEASED, exchange, detail)
        self._release()

    def _release(self) -> None:
        if self.primary:  # some devices give each client the default again
            self._registers.pop(Bootstrap.HEARTBEAT_TIMEOUT, None)
        self.primary, self._is_known = None, True

    def _add(self, kind: Kind, at: Exchange | Example, detail: str) -> None:
        self._findings.add(kind, at, self._device, detail, self.primary)


def _end_of(exchange: Exchange) -> Example:
    """The timer rests while the device keeps a command pending."""
    is_held = exchange.ack and exchange.pending_acks
    return Example(exchange.number, exchange.acks[0].datagram.time_s if is_held else exchange.last_sent_s, "")

"""Which client has control, what the others may do meanwhile, and the heartbeat that keeps it so."""

import logging
from collections.abc import Callable
from enum import Enum, auto
from ipaddress import IPv4Address

from gvsp_server.gige.endpoint import Endpoint
from gvsp_server.gige.registers import RefusedError, Register, word
from gvsp_server.gige.throttled_log import ThrottledLog
from gvsp_server.protocol.bootstrap import LOW_16_BITS, Bootstrap, Privilege
from gvsp_server.protocol.status import Status

log = logging.getLogger(__name__)

DEFAULT_HEARTBEAT_MS = 3000
MIN_HEARTBEAT_MS = 500
OPEN = Privilege(0)
_SWITCHABLE = Privilege.CONTROL | Privilege.SWITCHOVER
_KEY_SHIFT = 16
_INSTANT_S = 1e-6


class Right(Enum):
    READ = auto()
    WRITE = auto()
    TAKE_CONTROL = auto()
    """Over from a primary only with the key."""


_RIGHTS_OF_SECONDARIES = {
    OPEN: {Right.READ, Right.TAKE_CONTROL},
    Privilege.CONTROL: {Right.READ},
    _SWITCHABLE: {Right.READ, Right.TAKE_CONTROL},
    Privilege.EXCLUSIVE: set(),
}


class Control:
    """The primary is the client in control, known by its address and port. It has every right."""

    def __init__(self) -> None:
        self.primary: Endpoint | None = None
        self.privilege = OPEN
        self.heartbeat_timeout_ms = DEFAULT_HEARTBEAT_MS
        self.is_heartbeat_disabled = False
        self.on_release: list[Callable[[], None]] = []
        self.on_switchover: list[Callable[[], None]] = []
        self._switchover_key = 0
        self._last_heard_s = 0.0
        self._log = ThrottledLog(log)

    def registers(self) -> list[Register]:
        """All but the privilege register itself, which has to know who writes it."""
        return [
            word(Bootstrap.HEARTBEAT_TIMEOUT, lambda: self.heartbeat_timeout_ms, self._set_heartbeat_timeout),
            word(Bootstrap.SWITCHOVER_KEY, None, self._set_switchover_key),
            word(Bootstrap.PRIMARY_PORT, lambda: self.primary.port if self.primary else 0),
            word(Bootstrap.PRIMARY_IP, lambda: int(IPv4Address(self.primary.host)) if self.primary else 0),
        ]

    def require(self, right: Right, client: Endpoint) -> None:
        if client != self.primary and right not in _RIGHTS_OF_SECONDARIES[self.privilege]:
            reason = f"{self.primary} has control" if self.primary else "it has not taken control"
            raise RefusedError(Status.ACCESS_DENIED, reason)

    def request(self, client: Endpoint, value: int) -> None:
        """A write to the privilege register."""
        self.require(Right.TAKE_CONTROL, client)
        wanted = next(
            (kind for kind in (Privilege.EXCLUSIVE, _SWITCHABLE, Privilege.CONTROL) if value & kind == kind), OPEN
        )
        if self.primary not in (None, client):
            if wanted == OPEN or value >> _KEY_SHIFT != self._switchover_key:
                raise RefusedError(Status.ACCESS_DENIED, f"{self.primary} has control, and the switchover key is wrong")
            for listener in self.on_switchover:
                listener()
        if wanted != OPEN:
            if client != self.primary:
                self._log.info("%s took control%s", client, f" over from {self.primary}" if self.primary else "")
            self.primary, self.privilege = client, wanted
        elif self.primary:
            self._log.info("%s released control", client)
            self._release()

    def hear(self, client: Endpoint, now_s: float) -> None:
        """A time in the future pauses the heartbeat until then."""
        if client == self.primary:
            self._last_heard_s = max(now_s, self._last_heard_s)

    def wait_for_primary(self, now_s: float) -> None:
        """Keeps it in control for this instant, however late that is."""
        self._last_heard_s = max(now_s + _INSTANT_S - self.heartbeat_timeout_ms / 1000, self._last_heard_s)

    @property
    def deadline_s(self) -> float | None:
        """When a primary that stays silent loses control."""
        if self.primary is None or self.is_heartbeat_disabled:
            return None
        return self._last_heard_s + self.heartbeat_timeout_ms / 1000

    def expire(self, now_s: float) -> None:
        if self.deadline_s is not None and now_s >= self.deadline_s:
            log.warning("%s lost control: no heartbeat for %d ms", self.primary, self.heartbeat_timeout_ms)
            self._release()

    def revoke(self) -> bool:
        """Takes control away without telling the primary. Returns whether there was one."""
        if primary := self.primary:
            log.info("%s is deprived of control", primary)
            self._release()
        return primary is not None

    def _set_heartbeat_timeout(self, timeout_ms: int) -> None:
        self.heartbeat_timeout_ms = max(timeout_ms, MIN_HEARTBEAT_MS)

    def _set_switchover_key(self, value: int) -> None:
        self._switchover_key = value & LOW_16_BITS

    def _release(self) -> None:
        # One client's heartbeat settings must not decide how long the next one's crash blocks the device.
        self.heartbeat_timeout_ms, self.is_heartbeat_disabled = DEFAULT_HEARTBEAT_MS, False
        self.primary, self.privilege, self._switchover_key, self._last_heard_s = None, OPEN, 0, 0.0
        for listener in self.on_release:
            listener()

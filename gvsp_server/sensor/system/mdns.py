"""The device's name in multicast DNS, `rc-visard-<serial>.local`."""

import hashlib
import logging
import re
import threading
from concurrent.futures import Future
from contextlib import suppress

from gvsp_server.errors import UserError
from gvsp_server.gige.interface import Interface
from gvsp_server.gige.sockets import confine
from gvsp_server.health import Health

log = logging.getLogger(__name__)

_SERVICE_TYPE = "_http._tcp.local."
_MAX_LABEL_LENGTH = 63
_CLOSE_TIMEOUT_S = 5.0


def host_name(serial: str) -> str:
    """A valid DNS label. A serial number that does not fit in one gets a hash, to stay apart from similar ones."""
    name = f"rc-visard-{serial}"
    label = "-".join(re.findall("[a-zA-Z0-9]+", name))
    if label == name and len(label) <= _MAX_LABEL_LENGTH:
        return label.lower()
    mark = hashlib.sha256(serial.encode(errors="backslashreplace")).hexdigest()[:6]
    return f"{label[: _MAX_LABEL_LENGTH - len(mark) - 1].rstrip('-')}-{mark}".lower()


def name_health() -> Health:
    """Each try asks the network who has the name, so tries are rare."""
    return Health("multicast DNS", log, shortest_pause_s=1.0, longest_pause_s=60.0, mishap_level=logging.WARNING)


class HostName:
    """Answers for `<name>.local` and announces the web server, from about a second after it is made."""

    def __init__(self, name: str, interface: Interface, http_port: int, health: Health | None = None) -> None:
        self._name, self._interface, self._http_port = name, interface, http_port
        self._health = health or name_health()
        self._is_closing = threading.Event()
        self._closing: Future[None] = Future()
        self._thread = threading.Thread(target=self._run, name="mdns", daemon=True)
        self._thread.start()

    def close(self) -> None:
        """Withdraws the name from the network's caches."""
        self._is_closing.set()
        self._closing.cancel()
        self._thread.join(_CLOSE_TIMEOUT_S)

    def _run(self) -> None:
        self._health.keep_trying(self._answer_or_explain, self._is_closing.wait)

    def _answer_or_explain(self) -> None:
        import asyncio

        self._closing = Future()  # one for each try, since a future keeps every loop that has awaited it
        if self._is_closing.is_set():
            return
        try:
            asyncio.run(self._answer())
        except Exception as error:  # The camera works without its name.
            cause, address = str(error) or type(error).__name__, self._interface.address.ip
            raise UserError(
                f"cannot answer to the name {self._name}.local ({cause}); use the address {address}"
            ) from error

    async def _answer(self) -> None:
        import asyncio

        from zeroconf import IPVersion, NonUniqueNameException, ServiceInfo
        from zeroconf.asyncio import AsyncZeroconf

        address = self._interface.address.ip
        service = ServiceInfo(
            _SERVICE_TYPE,
            f"{self._name}.{_SERVICE_TYPE}",
            port=self._http_port,
            properties={"path": "/"},
            server=f"{self._name}.local.",
            addresses=[address.packed],
        )
        async with AsyncZeroconf([str(address)], ip_version=IPVersion.V4Only) as responder:
            await responder.zeroconf.async_wait_for_start()
            # zeroconf listens at every address of the host, and would tell other networks of the device if they asked.
            for reader in responder.zeroconf.engine.readers:
                confine(reader.sock, self._interface)

            async def publish() -> None:
                try:
                    announcements = await responder.async_register_service(service)
                except NonUniqueNameException:
                    raise ValueError("another device has it; choose another --serial") from None
                log.info("answering to the name %s.local on %s", self._name, self._interface.name)
                self._health.recover()
                await announcements

            publishing, closing = asyncio.create_task(publish()), asyncio.wrap_future(self._closing)
            closing.add_done_callback(lambda _: publishing.cancel())  # or an announcement could follow the goodbye
            with suppress(asyncio.CancelledError):
                await publishing
                await closing

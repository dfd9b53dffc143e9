"""What a device says about itself."""

import hashlib
import re
from collections.abc import Callable
from dataclasses import dataclass

from gvsp_server.errors import UserError
from gvsp_server.gige.registers import Register, constant
from gvsp_server.protocol.bootstrap import Bootstrap
from gvsp_server.protocol.layout import encode_text

USER_NAME_BYTES = 16
TEXT_FIELDS = {
    "vendor": (Bootstrap.VENDOR, 32),
    "model": (Bootstrap.MODEL, 32),
    "version": (Bootstrap.DEVICE_VERSION, 32),
    "vendor_info": (Bootstrap.VENDOR_INFO, 48),
    "serial": (Bootstrap.SERIAL, 16),
}


@dataclass(frozen=True)
class Identity:
    vendor: str
    model: str
    version: str
    vendor_info: str
    serial: str
    mac: str

    def __post_init__(self) -> None:
        for name, (_, size) in TEXT_FIELDS.items():
            text = getattr(self, name)
            if not text.isprintable() or not 0 < len(text.encode()) <= size:
                raise UserError(f"the {name} {text!r} must be 1 to {size} bytes of printable text")
        check_mac(self.mac)

    def registers(self) -> list[Register]:
        texts = [constant(at, encode_text(getattr(self, name), size)) for name, (at, size) in TEXT_FIELDS.items()]
        return [constant(Bootstrap.MAC_HIGH, bytes(2) + bytes.fromhex(self.mac.replace(":", ""))), *texts]


def check_mac(mac: str) -> None:
    if not re.fullmatch(r"[0-9a-f][02468ace](:[0-9a-f]{2}){5}", mac, re.IGNORECASE) or not mac.strip("0:"):
        raise UserError(f"{mac!r} is no unicast MAC address; write one like 02:00:00:12:34:56")


def mac_for(serial: str) -> str:
    """A locally administered address, so that it is nobody's real one, and the same at every start."""
    return (b"\x02" + hashlib.sha256(serial.encode(errors="replace")).digest()[:5]).hex(":")


class UserName:
    """Kept as bytes: written word by word, a name passes through states that are not UTF-8."""

    def __init__(self, text: str) -> None:
        self._data = encode_text(text, USER_NAME_BYTES)
        self.on_write: list[Callable[[], None]] = []

    def __str__(self) -> str:
        return self._data.partition(b"\0")[0].decode(errors="ignore")  # a replacement character might not fit

    def registers(self) -> list[Register]:
        return [Register(Bootstrap.USER_NAME, USER_NAME_BYTES, lambda: self._data, self._write)]

    def _write(self, data: bytes) -> None:
        self._data = data
        for listener in self.on_write:
            listener()

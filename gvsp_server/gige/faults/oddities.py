"""Legal ways to offer the XML that break some clients. They are laid over whatever the device's registers say."""

import re

from gvsp_server.gige.device import Device
from gvsp_server.gige.faults.injector import Injector
from gvsp_server.gige.faults.settings import MAX_TRAILING_NULS, Faults
from gvsp_server.gige.registers import RegisterMap, constant
from gvsp_server.protocol.bootstrap import URL_BYTES, Bootstrap
from gvsp_server.protocol.layout import decode_text

_PLAIN_XML_ADDRESS = 0x7A00_0000
_LOCAL_URL = re.compile(r"(local:.*)(\.\w+);(\w+);(\w+)", re.IGNORECASE)


class Oddities:
    def __init__(self, device: Device, injector: Injector) -> None:
        self._device, self._injector = device, injector
        self._plain_xml: RegisterMap | None = None
        """It stays readable once it has been announced, for the client that is in the middle of it."""

    def read(self, address: int, count: int) -> bytes:
        if self._plain_xml and 0 <= address - _PLAIN_XML_ADDRESS < len(self._device.xml) + MAX_TRAILING_NULS:
            return self._plain_xml.read(address, count)
        faults, registers = self._injector.settings, self._device.registers
        data, offset = registers.read(address, count), address - Bootstrap.FIRST_URL
        is_odd = faults.url_lower_case or faults.url_schema_version or faults.xml_trailing_nuls
        if not (is_odd and 0 <= offset < 2 * URL_BYTES):
            return data
        self._injector.count(odd_url_reads=offset % URL_BYTES == 0)
        urls = (self._odd(registers.read(at, URL_BYTES), faults) for at in (Bootstrap.FIRST_URL, Bootstrap.SECOND_URL))
        odd = b"".join(urls)[offset : offset + count]
        return odd + data[len(odd) :]

    def _odd(self, field: bytes, faults: Faults) -> bytes:
        match = _LOCAL_URL.match(decode_text(field))
        if not match:
            return field
        url = match[0]
        if faults.xml_trailing_nuls:
            xml = self._device.xml
            padded = xml + bytes(MAX_TRAILING_NULS)
            self._plain_xml = self._plain_xml or RegisterMap([constant(_PLAIN_XML_ADDRESS, padded)])
            url = f"{match[1]}.xml;{_PLAIN_XML_ADDRESS:X};{len(xml) + faults.xml_trailing_nuls:X}"
        if faults.url_lower_case:
            url = url.lower()
        if faults.url_schema_version:
            url += "?SchemaVersion=1.1.0"
        return url.encode()[:URL_BYTES].ljust(URL_BYTES, b"\0")

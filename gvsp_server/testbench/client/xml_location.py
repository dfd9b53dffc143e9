"""Finds a device's XML by the URLs in its bootstrap registers."""

import re
from dataclasses import dataclass

from genicam_xml.nodemap import MAX_XML_BYTES, Port
from gvsp_server.errors import UserError
from gvsp_server.protocol.bootstrap import URL_BYTES, Bootstrap
from gvsp_server.protocol.layout import decode_text

_HEX = r"\s*(?:0x)?([0-9a-f]+)\s*"
_LOCAL_URL = re.compile(rf"\s*local:/*([^;]*);{_HEX};{_HEX}(?:\?.*)?", re.IGNORECASE)


@dataclass(frozen=True)
class LocalFile:
    name: str
    address: int
    length: int


def parse_url(url: str) -> LocalFile | None:
    """None unless the file is in the device's own memory."""
    match = _LOCAL_URL.fullmatch(url)
    return LocalFile(match[1], int(match[2], 16), int(match[3], 16)) if match else None


def read_xml_file(port: Port) -> bytes:
    """A device's word is not enough to make us open a file of this host or a web address."""
    urls = []
    for register in (Bootstrap.FIRST_URL, Bootstrap.SECOND_URL):
        urls.append(decode_text(port.read(register, URL_BYTES)))
        if file := parse_url(urls[-1]):
            if file.length > MAX_XML_BYTES:
                raise UserError(f"the device's XML takes {file.length:,} bytes; the limit is {MAX_XML_BYTES >> 20} MiB")
            return port.read(file.address, file.length)
    raise UserError(f"the device does not hold its XML, but names {urls[0]!r}; get that file and pass it with --xml")

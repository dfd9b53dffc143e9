"""A connection to one device."""

import atexit
from contextlib import ExitStack
from functools import cache
from pathlib import Path
from typing import Any, Self

from genicam_xml.nodemap import MAX_XML_BYTES, Description, NodeMap
from gvsp_server.errors import UserError
from gvsp_server.testbench.client.channel import Channel
from gvsp_server.testbench.client.chunk_images import ChunkImages
from gvsp_server.testbench.client.control import Control
from gvsp_server.testbench.client.errors import as_user_errors
from gvsp_server.testbench.client.features import Features
from gvsp_server.testbench.client.port import DevicePort
from gvsp_server.testbench.client.route import parse_address
from gvsp_server.testbench.client.stream import Stream
from gvsp_server.testbench.client.xml_location import read_xml_file


class Camera(Features):
    """Reading disturbs no other application. The first write takes control, and closing gives it back."""

    def __init__(self, control: Control, xml_file: bytes) -> None:
        with as_user_errors():
            description = Description.parse(xml_file)
        port = DevicePort(control, prefers_registers=description.schema_version < (1, 1))
        super().__init__(NodeMap(description, port))
        self.control = control
        self.xml_file = xml_file
        """Plain or zipped, as the device has it."""
        self._chunk_images = cache(lambda: ChunkImages(description, port))
        self._stream: Stream | None = None
        atexit.register(self.close)

    @classmethod
    def open(cls, address: str, xml: Path | str | None = None) -> Self:
        """The address is IP or IP:PORT. The XML file, if given, is used instead of the device's own."""
        with ExitStack() as on_failure:
            control = Control(Channel(parse_address(address)))
            on_failure.callback(control.channel.close)
            camera = cls(control, read_file(Path(xml)) if xml else read_xml_file(DevicePort(control)))
            on_failure.pop_all()
        return camera

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: Any) -> None:
        atexit.unregister(self.close)
        with ExitStack() as stack:
            stack.callback(self.control.channel.close)
            stack.callback(self.control.release)
            if self._stream:
                self._stream.close(*error)

    def close(self) -> None:
        self.__exit__()

    def stream(self, *, packet_size: int | None = None, timeout_s: float | None = 10.0) -> Stream:
        """Starts a continuous acquisition, and ends any earlier one. The timeout is for each image."""
        if self._stream:
            self._stream.close()
        self._stream = Stream(self, self.control, packet_size, timeout_s, self._chunk_images)
        return self._stream


def read_file(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            return file.read(MAX_XML_BYTES + 1)
    except OSError as error:
        raise UserError(f"cannot read {path}: {error.strerror}") from error

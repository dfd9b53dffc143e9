"""The device's memory as GenApi wants it: any bytes at any address, where GVCP knows only whole words."""

from gvsp_server.protocol.bootstrap import GvcpCapability
from gvsp_server.protocol.status import Status
from gvsp_server.testbench.client.control import Control
from gvsp_server.testbench.client.errors import RefusedError

_WORD_BYTES = 4
_ADDRESS_SPACE_BYTES = 1 << 32


class DevicePort:
    def __init__(self, control: Control, *, prefers_registers: bool = False) -> None:
        """Devices with a schema 1.0 XML expect READREG and WRITEREG for single words; later ones, memory access."""
        self._control, self._channel = control, control.channel
        self._prefers_registers = prefers_registers

    def read(self, address: int, length: int) -> bytes:
        self._control.check()
        start, count = _words_around(address, length)
        if count == _WORD_BYTES and self._prefers_registers:
            words = self._channel.read_register(start).to_bytes(_WORD_BYTES)
        else:
            words = self._channel.read_memory(start, count)
        return words[address % _WORD_BYTES :][:length]

    def write(self, address: int, data: bytes) -> None:
        start, count = _words_around(address, len(data))
        self._control.take()
        if count > len(data):
            around, offset = self.read(start, count), address % _WORD_BYTES
            data = around[:offset] + data + around[offset + len(data) :]
        has_writemem = GvcpCapability.WRITEMEM in self._control.capabilities
        if has_writemem and not (count == _WORD_BYTES and self._prefers_registers):
            self._channel.write_memory(start, data)
            return
        for offset in range(0, count, _WORD_BYTES):
            self._channel.write_register(start + offset, int.from_bytes(data[offset : offset + _WORD_BYTES]))


def _words_around(address: int, length: int) -> tuple[int, int]:
    """Basler's XML has addresses of 48 bits, left from FireWire, of which only the low 32 can go on the wire."""
    address = address % _ADDRESS_SPACE_BYTES if address > 0 else address
    start, end = address - address % _WORD_BYTES, address + length + -(address + length) % _WORD_BYTES
    if start < 0 or end > _ADDRESS_SPACE_BYTES:
        raise RefusedError(
            f"the device names the address {address:#x}, which GVCP cannot reach", Status.INVALID_ADDRESS
        )
    return start, end - start

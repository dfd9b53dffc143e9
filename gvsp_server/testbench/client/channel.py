"""The control channel's socket: commands out, acknowledges in, one at a time from any thread."""

import socket
import threading
import time

from gvsp_server.errors import UserError
from gvsp_server.gige.endpoint import Endpoint
from gvsp_server.protocol import gvcp
from gvsp_server.protocol.status import Status, is_error, status_name
from gvsp_server.testbench.client.errors import ConnectionLostError, RefusedError
from gvsp_server.testbench.client.route import route_to, unreachable
from gvsp_server.testbench.client.transaction import Ack, Transaction

MAX_READ_S = 300.0
"""For one range of memory, such as the XML."""
_PACE_KNOWN_S = 10.0
_MAX_DATAGRAM_BYTES = 2048
_MEMORY_STEP_BYTES = 512
"""Less than the standard allows, but what other clients ask for and so what devices are tested with."""
_PAUSES_WHEN_BUSY_S = (0.02, 0.1, 0.4)
_MEANINGS: dict[int, str] = {
    Status.ACCESS_DENIED: "another application has control, or the device's present mode forbids it",
    Status.BUSY: "try again later, or with the acquisition stopped",
    Status.INVALID_ADDRESS: "it has nothing there",
    Status.INVALID_PARAMETER: "it does not accept the value",
    Status.WRITE_PROTECT: "that is read-only",
}


class Channel:
    """Sends what it is told to: privilege is the business of `Control`, and alignment that of `DevicePort`."""

    def __init__(self, device: Endpoint, local_host: str | None = None) -> None:
        self.device = device
        self.route = route_to(device)
        self._socket = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
        self._socket.bind((local_host or str(self.route.local_address), 0))
        self._lock = threading.Lock()
        self._request_id = 0
        self._is_patient = True
        """False after a command stayed pending for good, so that cleaning up does not wait again at each step."""

    def close(self) -> None:
        self._socket.close()

    def transact(self, code: int, payload: bytes = b"") -> Ack:
        """The acknowledge, whatever its status."""
        with self._lock:
            self._request_id = gvcp.next_request_id(self._request_id)
            transaction = Transaction(code, self._request_id, payload, time.monotonic(), is_patient=self._is_patient)
            try:
                while datagram := transaction.transmit(time.monotonic()):
                    self._socket.sendto(datagram, self.device)
                    if ack := self._wait_for_ack(transaction):
                        self._is_patient = True
                        return ack
            except OSError as error:
                raise ConnectionLostError(str(unreachable(self.device, error))) from error
            if transaction.is_overdue:
                self._is_patient = False
                raise ConnectionLostError(f"{self.device} asks for more time for a command, and never answers it")
        raise ConnectionLostError(f"no answer from {self.device}; `gvsp-server discover` lists the devices in reach")

    def read_register(self, address: int) -> int:
        payload = self._demand(gvcp.Code.READREG, gvcp.Words((address,)).build(), address, reply_bytes=4)
        return gvcp.Words.parse(payload).words[0]

    def write_register(self, address: int, value: int) -> None:
        self._demand(gvcp.Code.WRITEREG, gvcp.WriteRegisters(((address, value),)).build(), address)

    def read_memory(self, address: int, count: int) -> bytes:
        data, started_s = bytearray(), time.monotonic()
        for start in range(address, address + count, _MEMORY_STEP_BYTES):
            if (spent_s := time.monotonic() - started_s) > _PACE_KNOWN_S and spent_s * count > MAX_READ_S * len(data):
                raise UserError(f"{self.device} would take over {MAX_READ_S:g} s to send the {count:,} bytes asked for")
            step = min(_MEMORY_STEP_BYTES, address + count - start)
            payload = self._demand(gvcp.Code.READMEM, gvcp.ReadMemory(start, step).build(), start, reply_bytes=4 + step)
            data += gvcp.Memory.parse(payload).data
        return bytes(data)

    def write_memory(self, address: int, data: bytes) -> None:
        for offset in range(0, len(data), _MEMORY_STEP_BYTES):
            memory = gvcp.Memory(address + offset, data[offset : offset + _MEMORY_STEP_BYTES])
            self._demand(gvcp.Code.WRITEMEM, memory.build(), memory.address)

    def _wait_for_ack(self, transaction: Transaction) -> Ack | None:
        while (wait_s := transaction.deadline_s - time.monotonic()) > 0:
            self._socket.settimeout(wait_s)
            try:
                datagram = self._socket.recv(_MAX_DATAGRAM_BYTES)
            except TimeoutError:
                break
            if ack := transaction.receive(datagram, time.monotonic()):
                return ack
        return None

    def _demand(self, code: gvcp.Code, payload: bytes, address: int, reply_bytes: int = 0) -> bytes:
        ack = self.transact(code, payload)
        for pause_s in _PAUSES_WHEN_BUSY_S:
            if ack.status == Status.BUSY:
                time.sleep(pause_s)
                ack = self.transact(code, payload)
        command = f"{code.name} at 0x{address:04X}"
        if is_error(ack.status):
            meaning = f": {_MEANINGS[ack.status]}" if ack.status in _MEANINGS else ""
            raise RefusedError(f"{self.device} refused {command} with {status_name(ack.status)}{meaning}", ack.status)
        if len(ack.payload) < reply_bytes:
            raise UserError(f"{self.device} answered {command} with {len(ack.payload)} bytes instead of {reply_bytes}")
        return ack.payload[:reply_bytes]

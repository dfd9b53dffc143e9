"""Aravis through ctypes: the third-party client of the benchmarks and the interop tests."""

import ctypes
import ctypes.util
import socket
from collections.abc import Callable
from ctypes import POINTER, c_char_p, c_int, c_size_t, c_uint32, c_uint64, c_void_p
from dataclasses import dataclass
from functools import cache
from typing import Any, Self

LIBRARY = ctypes.util.find_library("aravis-0.8")
_BUFFER_COUNT = 24
_CHUNK_DATA = 10
_STREAM_DESTINATION = 0x0D18


class AravisError(Exception):
    pass


class _GError(ctypes.Structure):
    _fields_ = (("domain", c_uint32), ("code", c_int), ("message", c_char_p))


@dataclass(frozen=True)
class Received:
    pixel_format: int
    width: int
    height: int
    timestamp_ns: int
    block_id: int
    data: bytes
    """The whole buffer. The fields above describe its first image."""
    parts: tuple["Part", ...] = ()


@dataclass(frozen=True)
class Part:
    component_id: int
    pixel_format: int
    width: int
    height: int
    data: bytes


class _Pointer(c_void_p):
    """A subclass, which ctypes does not turn into a plain number."""


@cache
def _function(name: str, result: Any) -> Callable[..., Any]:
    function = ctypes.CDLL(LIBRARY)[name]
    function.restype = result
    return function


def call(name: str, result: Any, *arguments: Any) -> Any:
    value = _function(name, result)(*(item.encode() if isinstance(item, str) else item for item in arguments))
    return value.decode() if isinstance(value, bytes) else value


def checked(name: str, result: Any, *arguments: Any) -> Any:
    """For the functions whose last argument is an error."""
    error = POINTER(_GError)()
    value = call(name, result, *arguments, ctypes.byref(error))
    if error:
        raise AravisError(error.contents.message.decode())
    return value


class AravisCamera:
    """With Aravis's defaults, its receive buffer among them."""

    def __init__(self, address: str, *, packet_socket: bool = True) -> None:
        self.handle = checked("arv_camera_new", _Pointer, address)
        self.device = call("arv_camera_get_device", _Pointer, self.handle)
        self._stream: _Pointer | None = None
        call("arv_camera_gv_set_stream_options", None, self.handle, not packet_socket)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        try:
            self.stop()
        finally:
            call("g_object_unref", None, self.handle)

    def node(self, name: str) -> _Pointer:
        node: _Pointer = call("arv_device_get_feature", _Pointer, self.device, name)
        if not node:
            raise AravisError(f"there is no feature {name}")
        return node

    def get(self, name: str) -> str:
        return str(checked("arv_gc_feature_node_get_value_as_string", c_char_p, self.node(name)))

    def set(self, name: str, value: object) -> None:
        text = str(value).lower() if isinstance(value, bool) else str(value)
        checked("arv_gc_feature_node_set_value_from_string", None, self.node(name), text)

    def execute(self, name: str) -> None:
        checked("arv_gc_command_execute", None, self.node(name))

    @property
    def xml(self) -> bytes:
        size = c_size_t()
        return ctypes.string_at(
            call("arv_device_get_genicam_xml", _Pointer, self.device, ctypes.byref(size)), size.value
        )

    def read(self, address: int, count: int) -> bytes:
        data = ctypes.create_string_buffer(count)
        checked("arv_device_read_memory", c_int, self.device, c_uint64(address), count, data)
        return data.raw

    def write(self, address: int, data: bytes) -> None:
        checked("arv_device_write_memory", c_int, self.device, c_uint64(address), len(data), data)

    def start(self) -> None:
        self.listen()
        checked("arv_camera_start_acquisition", None, self.handle)

    def listen(self) -> tuple[str, int]:
        """Opens the stream channel, and returns the address and port at which Aravis receives."""
        self._stream = checked("arv_camera_create_stream", _Pointer, self.handle, None, None)
        size = c_size_t(int(self.get("PayloadSize")))
        for _ in range(_BUFFER_COUNT):
            memory = call("g_malloc", _Pointer, size)
            ctypes.memset(memory, 1, size.value)  # a page fault in Aravis's receiving thread would cost it packets
            free = _function("g_free", None)
            buffer = call("arv_buffer_new_full", _Pointer, size, memory, memory, free)
            call("arv_stream_push_buffer", None, self._stream, buffer)
        host = socket.inet_ntoa(self.read(_STREAM_DESTINATION, 4))
        return host, call("arv_gv_stream_get_port", ctypes.c_uint16, self._stream)

    def stop(self) -> None:
        if self._stream:
            stream, self._stream = self._stream, None
            try:
                checked("arv_camera_stop_acquisition", None, self.handle)
            finally:
                call("g_object_unref", None, stream)

    def receive(self, timeout_s: float = 30.0, *, with_data: bool = True) -> Received | None:
        """The next buffer, or None if it is incomplete."""
        buffer = call("arv_stream_timeout_pop_buffer", _Pointer, self._stream, c_uint64(round(timeout_s * 1e6)))
        if not buffer:
            raise TimeoutError(f"Aravis received nothing for {timeout_s} s")
        try:
            return _read(buffer, with_data) if call("arv_buffer_get_status", c_int, buffer) == 0 else None
        finally:
            call("arv_stream_push_buffer", None, self._stream, buffer)

    def counter(self, name: str) -> int:
        """Such as n_failures, n_missing_frames or n_resent_packets."""
        return int(call("arv_stream_get_info_uint64_by_name", c_uint64, self._stream, name))


def _read(buffer: _Pointer, with_data: bool) -> Received:
    size = c_size_t()
    data = call("arv_buffer_get_data", _Pointer, buffer, ctypes.byref(size))
    return Received(
        call("arv_buffer_get_image_pixel_format", c_uint32, buffer),
        call("arv_buffer_get_image_width", c_int, buffer),
        call("arv_buffer_get_image_height", c_int, buffer),
        call("arv_buffer_get_timestamp", c_uint64, buffer),
        call("arv_buffer_get_frame_id", c_uint64, buffer),
        ctypes.string_at(data, size.value) if with_data else b"",
        tuple(_read_part(buffer, index) for index in range(call("arv_buffer_get_n_parts", c_int, buffer) * with_data)),
    )


def _read_part(buffer: _Pointer, index: int) -> Part:
    size = c_size_t()
    data = ctypes.string_at(call("arv_buffer_get_part_data", _Pointer, buffer, index, ctypes.byref(size)), size.value)
    if call("arv_buffer_get_part_data_type", c_int, buffer, index) == _CHUNK_DATA:
        return Part(0, 0, 0, 0, data)
    names = ("component_id", "pixel_format", "width", "height")
    component_id, pixel_format, width, height = (
        call(f"arv_buffer_get_part_{n}", c_uint32, buffer, index) for n in names
    )
    return Part(component_id, pixel_format, width, height, data)

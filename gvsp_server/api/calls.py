"""Calls of an object's methods from another process, over a socket pair that only the two have."""

import pickle
import socket
import struct
import threading
from contextlib import suppress
from functools import partial
from itertools import count
from typing import Any

from gvsp_server.errors import UserError

_LENGTH = struct.Struct("Q")


class PeerGoneError(UserError):
    pass


class Remote:
    """Stands for the object that `answer` serves at the other end. It makes one call at a time."""

    def __init__(self, line: socket.socket) -> None:
        self._line, self._calling, self._numbers = line, threading.Lock(), count()

    def __getattr__(self, name: str) -> Any:
        return partial(self._call, name)

    def _call(self, name: str, /, *arguments: object, **options: object) -> Any:
        with self._calling:
            number, answered = next(self._numbers), None
            _send(self._line, (number, name, arguments, options))
            while answered != number:  # Ctrl-C may have left the answer to an earlier call unread
                answered, result, error = _receive(self._line)
        if error is not None:
            raise error
        return result


def answer(line: socket.socket, target: object) -> None:
    """Returns when either end hangs up."""
    with suppress(PeerGoneError):
        while True:
            number, name, arguments, options = _receive(line)
            try:
                result = getattr(target, name)(*arguments, **options)
            except Exception as error:
                _send(line, (number, None, error))
            else:
                _send(line, (number, result, None))


def hang_up(line: socket.socket) -> None:
    """Closing is not enough: it wakes no thread, and a forked process may have a copy of the socket."""
    with suppress(OSError):
        line.shutdown(socket.SHUT_RDWR)


def _send(line: socket.socket, message: object) -> None:
    data = pickle.dumps(message, pickle.HIGHEST_PROTOCOL)
    try:
        line.sendall(_LENGTH.pack(len(data)) + data)
    except OSError as error:
        raise _gone() from error
    except BaseException:  # after half a message, nothing would be understood
        hang_up(line)
        raise


def _receive(line: socket.socket) -> Any:
    (length,) = _LENGTH.unpack(_read(line, _LENGTH.size))
    try:
        data = _read(line, length)
    except BaseException:
        hang_up(line)
        raise
    return pickle.loads(data)


def _read(line: socket.socket, length: int) -> bytearray:
    rest = memoryview(data := bytearray(length))
    with suppress(OSError):
        while rest and (received := line.recv_into(rest, 0, socket.MSG_WAITALL)):
            rest = rest[received:]
    if rest:
        raise _gone()
    return data


def _gone() -> PeerGoneError:
    return PeerGoneError("the connection between the program and its camera's process has ended")

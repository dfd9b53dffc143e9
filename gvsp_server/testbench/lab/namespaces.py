"""Linux's network namespaces. They belong to a thread, and to the threads and processes that it starts."""

import ctypes
import fcntl
import os
import socket
import struct
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from gvsp_server.errors import UserError

_CLONE_NEWUSER, _CLONE_NEWNET = 0x1000_0000, 0x4000_0000
_SIOCSIFFLAGS, _IFF_UP = 0x8914, 0x1


class Namespace:
    """A handle on the network that the calling thread is in. The network lasts while a handle or a process does."""

    def __init__(self) -> None:
        self.descriptor = os.open("/proc/thread-self/ns/net", os.O_RDONLY)

    def close(self) -> None:
        os.close(self.descriptor)

    @contextmanager
    def entered(self) -> Iterator[None]:
        with _returning():
            call_libc("setns", self.descriptor, _CLONE_NEWNET)
            yield


class PrivateNetwork:
    """Making one moves this process, for good, into a network that has only loopback and reaches nothing outside.

    Whatever reconfigures a network asks for this object, so that it cannot be let loose on the host's by mistake.
    An ordinary user becomes root in a new user namespace, which grants nothing outside; that needs a process
    that has no threads yet.
    """

    def __init__(self) -> None:
        if sys.platform != "linux":
            raise UserError("a private network needs Linux; use `serve` here")
        try:
            try:
                call_libc("unshare", _CLONE_NEWNET)
            except PermissionError:
                _become_root_of_own_network()
            _bring_up_loopback()
        except OSError as error:
            raise UserError(
                f"cannot make a private network: {error.strerror}; allow unprivileged user namespaces "
                "(Ubuntu: sysctl kernel.apparmor_restrict_unprivileged_userns=0; Docker: --cap-add SYS_ADMIN "
                "--cap-add NET_ADMIN), or run as root"
            ) from error

    def new_host(self) -> Namespace:
        """One more empty network, for a machine that is to be plugged into this one."""
        with _returning():
            call_libc("unshare", _CLONE_NEWNET)
            _bring_up_loopback()
            return Namespace()


def call_libc(function: str, *arguments: int) -> None:
    """For the system calls that Python 3.11 lacks."""
    if getattr(ctypes.CDLL(None, use_errno=True), function)(*map(ctypes.c_long, arguments)) != 0:
        raise OSError(ctypes.get_errno(), os.strerror(ctypes.get_errno()))


@contextmanager
def _returning() -> Iterator[None]:
    home = Namespace()
    try:
        yield
    finally:
        call_libc("setns", home.descriptor, _CLONE_NEWNET)
        home.close()


def _become_root_of_own_network() -> None:
    user, group = os.geteuid(), os.getegid()
    call_libc("unshare", _CLONE_NEWUSER | _CLONE_NEWNET)
    for name, text in (("setgroups", "deny"), ("uid_map", f"0 {user} 1"), ("gid_map", f"0 {group} 1")):
        Path("/proc/self", name).write_text(text)


def _bring_up_loopback() -> None:
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as any_socket:
        fcntl.ioctl(any_socket, _SIOCSIFFLAGS, struct.pack("16sH22x", b"lo", _IFF_UP))

"""Records the lab's traffic with tshark, and asks it what it saw."""

import socket
import struct
import subprocess
import time
from contextlib import contextmanager
from pathlib import Path

_EVERYBODY, _MARK_PORT = "10.77.0.255", 40404
# tshark learns the stream's port from WRITEREG only, and Aravis sets it with WRITEMEM.
_PROTOCOLS = ("-d", "udp.port==50010,gvsp", "-d", "udp.port==3956,gvcp")


@contextmanager
def recording(tshark, path, *, traffic="udp"):
    """Everything that is sent inside the block is in the file afterwards. tshark's dumpcap starts far sooner."""
    command = [Path(tshark).with_name("dumpcap"), "-q", "-i", "lab0", "-B", "64", "-f", traffic, "-w", "-"]
    # To its standard output, it writes each packet at once.
    with path.open("wb") as file, subprocess.Popen(command, stdout=file, stderr=subprocess.DEVNULL) as process:
        try:
            _mark(_MARK_PORT, path)
            yield
            _mark(_MARK_PORT + 1, path)
        finally:
            process.terminate()


def _mark(port, path):
    """The recording has caught up when it holds a datagram that was sent just now."""
    with socket.socket(type=socket.SOCK_DGRAM) as marker:
        marker.setsockopt(socket.SOL_SOCKET, socket.SO_BROADCAST, 1)
        marker.bind(("", 0))
        headers = socket.inet_aton(_EVERYBODY) + struct.pack(">HHH", marker.getsockname()[1], port, 8)
        for _ in range(1200):
            marker.sendto(b"", (_EVERYBODY, port))
            time.sleep(0.05)
            if headers in path.read_bytes():
                return
    raise AssertionError("dumpcap does not capture")


def dissect(tshark, path, condition, *fields, options=()):
    """The values of the fields, for each packet that meets the condition."""
    columns = [word for field in fields for word in ("-e", field)]
    command = [tshark, "-r", path, *_PROTOCOLS, *options, "-Y", condition, "-T", "fields", *columns]
    lines = subprocess.check_output(command, text=True, stderr=subprocess.DEVNULL).splitlines()
    return [line.split("\t") if len(fields) > 1 else line for line in lines]


def complaints(tshark, path, camera_address):
    """The device's packets that tshark faults or does not know, but for mDNS, whose repeats it warns of."""
    faulty = "_ws.malformed || _ws.expert.severity >= warning || !(gvcp || gvsp)"
    return dissect(tshark, path, f"ip.src == {camera_address} && !mdns && ({faulty})", "frame.number", "_ws.col.Info")

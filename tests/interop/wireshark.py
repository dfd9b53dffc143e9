"""Records the lab's traffic with tshark, and asks it what it saw."""

import socket
import subprocess
import threading
import time
from contextlib import contextmanager

_MARK_PORT = 40404
# tshark learns the stream's port from WRITEREG only, and Aravis sets it with WRITEMEM.
_PROTOCOLS = ("-d", "udp.port==50010,gvsp", "-d", "udp.port==3956,gvcp")


@contextmanager
def recording(tshark, path, *, traffic="udp"):
    """Everything that is sent inside the block is in the file afterwards."""
    command = [
        tshark,
        "-i",
        "lab0",
        "-B",
        "64",
        "-f",
        traffic,
        "-w",
        path,
        "-P",
        "-l",
        "-T",
        "fields",
        "-e",
        "udp.dstport",
    ]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        ports = []
        reader = threading.Thread(target=lambda: ports.extend(map(bytes.strip, process.stdout)))
        reader.start()
        try:
            _mark(_MARK_PORT, ports)
            yield
            _mark(_MARK_PORT + 1, ports)
        finally:
            process.terminate()
            reader.join()


def _mark(port, seen_ports):
    """tshark has caught up when it shows a datagram that was sent just now."""
    with socket.socket(type=socket.SOCK_DGRAM) as marker:
        marker.setsockopt(socket.SOL_SOCKET, socket.SO_BROADCAST, 1)
        for _ in range(1200):
            marker.sendto(b"", ("10.77.0.255", port))
            time.sleep(0.05)
            if str(port).encode() in seen_ports:
                return
    raise AssertionError("tshark does not capture")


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

"""What another process takes of the processor and of memory."""

import time
from pathlib import Path


def cpu_s(pid: int) -> float:
    """Of all its threads, to the nanosecond. It includes the kernel's work on each packet that it sends."""
    return time.clock_gettime(~pid << 3 | 2)  # the id that `clock_getcpuclockid` gives


def memory_mb(pid: int, field: str = "VmRSS") -> float:
    """What is resident, shared libraries included; or another field of its status."""
    return int(Path(f"/proc/{pid}/status").read_text().partition(f"{field}:")[2].split()[0]) * 1024 / 1e6


def peak_memory_mb(pid: int) -> float:
    return memory_mb(pid, "VmHWM")

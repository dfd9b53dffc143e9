"""What a process takes from its host, and how much that grows."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from statistics import median

from tools.figures import Figure

_ENDS = 4
"""A span's first quarter is compared with its last."""


@dataclass(frozen=True)
class Usage:
    memory_mb: float
    threads: int
    descriptors: int
    slam_mb: float = 0.0
    """The part of the memory that map and trajectory account for."""

    def __str__(self) -> str:
        memory = f"{self.memory_mb:.0f} MB, {self.slam_mb:.1f} of them SLAM's"
        return f"{memory}, {self.threads} threads, {self.descriptors} descriptors"

    @classmethod
    def of(cls, pid: int) -> "Usage":
        status = dict(line.split(":", 1) for line in Path(f"/proc/{pid}/status").read_text().splitlines())
        memory_kib = sum(int(status[name].split()[0]) for name in ("VmRSS", "VmSwap"))
        descriptors = len(list(Path(f"/proc/{pid}/fd").iterdir()))
        return cls(memory_kib * 1024 / 1e6, int(status["Threads"]), descriptors)


def growth(samples: Sequence[Usage], span: str, most_mb: float) -> Iterator[Figure]:
    """Connections and their threads come and go, but only a leak raises the least count."""
    count = max(len(samples) // _ENDS, 1)
    first, last = samples[:count], samples[-count:]
    before_mb, after_mb = (median(it.memory_mb - it.slam_mb for it in end) for end in (first, last))
    yield Figure(f"Growth of memory {span}, from {before_mb:.0f} MB", after_mb - before_mb, "MB", at_most=most_mb)
    for name in ("threads", "descriptors"):
        before, after = (min(getattr(it, name) for it in end) for end in (first, last))
        yield Figure(f"Growth of {name} {span}, from {before}", after - before, name, at_most=0)

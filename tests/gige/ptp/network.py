"""Masters and a network in simulated time. Bytes are packed by hand, so they share no mistake with `protocol`."""

import heapq
import struct
from dataclasses import dataclass, field
from itertools import count
from random import Random

from gvsp_server.gige.clock import Clock, Course
from gvsp_server.gige.ptp.port import Port
from gvsp_server.protocol.ptp import PortIdentity

US, MS, S = 10**3, 10**6, 10**9
SYNC, DELAY_REQ, FOLLOW_UP, DELAY_RESP, ANNOUNCE = 0, 1, 8, 9, 11
EPOCH_NS = 1_800_000_000 * S
SLAVE_ID = 0x020000FFFE0000AA


def timestamp(time_ns):
    return (time_ns // S).to_bytes(6) + (time_ns % S).to_bytes(4)


def message(kind, body, *, clock=1, sequence_id=0, log_interval=0, flags=0, correction_ns=0, domain=0):
    fields = (kind, 2, 34 + len(body), domain, flags, correction_ns << 16, clock, 1, sequence_id, 5, log_interval)
    return struct.pack(">BBHBxHq4xQHHBb", *fields) + body


def announcement(
    grandmaster, priority_1=128, clock_class=248, accuracy=0xFE, variance=0xFFFF, priority_2=128, steps_removed=0
):
    quality = (priority_1, clock_class, accuracy, variance, priority_2)
    return struct.pack(">10xhxBBBHBQHB", 37, *quality, grandmaster, steps_removed, 0xA0)


@dataclass
class Master:
    """With the intervals of the default profile."""

    clock: int = 1
    offset_ns: int = 0
    drift: float = 0.0
    is_two_step: bool = True
    domain: int = 0
    log_delay_interval: int = 0
    claims: dict = field(default_factory=dict)
    mute: set = field(default_factory=set)
    """The kinds of message that it does not send."""

    def at(self, now_ns):
        return EPOCH_NS + self.offset_ns + now_ns + round(now_ns * self.drift)

    def die(self):
        self.mute = {SYNC, FOLLOW_UP, DELAY_RESP, ANNOUNCE}


@dataclass
class Link:
    delay_ns: int = 50 * US
    jitter_ns: int = 0
    """The mean of an exponential distribution."""
    loss: float = 0.0
    congestion: float = 0.0
    """The share of messages that wait for up to 5 ms."""
    residence_ns: int = 0
    """The most that a transparent clock holds a message, which it then owns up to."""


class Network:
    """Its slave starts 5 s ahead."""

    def __init__(self, *masters, link=None, seed=0):
        self.masters, self.link, self.now_ns = [], link or Link(), 0
        self.clock = Clock()
        self.clock.course = Course(0, EPOCH_NS + 5 * S)
        self.steps, self.requests = [], []
        self.clock.on_step.append(lambda: self.steps.append(self.now_ns))
        self.port = Port(PortIdentity(SLAVE_ID, 1), self.clock, Random(seed))
        self.states = [self.state]
        self._random, self._queue, self._order = Random(seed + 1), [], count()
        for master in masters:
            self.add(master)

    @property
    def state(self):
        return self.port.data_set.state.name

    def add(self, master):
        self.masters.append(master)
        self._after(0, self._announce, master, 0)
        self._after(S // 3, self._sync, master, 0)

    def error_ns(self, master):
        return self.clock.at(self.now_ns) - master.at(self.now_ns)

    def errors_ns(self, master, seconds):
        """The true ones, four times a second."""
        return [abs(self.run(0.25).error_ns(master)) for _ in range(4 * seconds)]

    def run(self, seconds):
        end_ns = self.now_ns + round(seconds * S)
        while self.now_ns < end_ns:
            deadline_ns = self.port.deadline_ns
            assert deadline_ns is None or deadline_ns > self.now_ns, "the port would spin"
            self.now_ns = min(end_ns, deadline_ns or end_ns, self._queue[0][0] if self._queue else end_ns)
            while self._queue and self._queue[0][0] == self.now_ns:
                *_, action, arguments = heapq.heappop(self._queue)
                action(*arguments)
            self._poll()
        return self

    def inject(self, data):
        self._receive(data)
        self._poll()

    def _receive(self, data, sender_ip="10.77.0.99"):
        self.port.receive(data, self.now_ns, sender_ip)

    def _poll(self):
        if request := self.port.poll(self.now_ns):
            self.requests.append(self.now_ns)
            in_host_ns, residence_ns = 300 * US, self._residence_ns()
            self.port.departed(self.now_ns + in_host_ns)
            for master in self.masters:
                self._carry(in_host_ns + residence_ns, self._answer, master, request, residence_ns)
        if self.state != self.states[-1]:
            self.states.append(self.state)

    def _announce(self, master, sequence_id):
        self._send(master, ANNOUNCE, announcement(master.clock, **master.claims), sequence_id, log_interval=1)
        self._after(2 * S, self._announce, master, sequence_id + 1)

    def _sync(self, master, sequence_id):
        sent, held_ns = timestamp(master.at(self.now_ns)), self._residence_ns()
        if master.is_two_step:
            self._send(master, SYNC, timestamp(0), sequence_id, held_ns, flags=0x200, correction_ns=held_ns // 2)
            self._send(master, FOLLOW_UP, sent, sequence_id, correction_ns=held_ns - held_ns // 2)  # may overtake
        else:
            self._send(master, SYNC, sent, sequence_id, held_ns, correction_ns=held_ns)
        self._after(S, self._sync, master, sequence_id + 1)

    def _answer(self, master, request, held_ns):
        body, sequence_id = timestamp(master.at(self.now_ns)) + request[20:30], int.from_bytes(request[30:32])
        self._send(master, DELAY_RESP, body, sequence_id, correction_ns=held_ns, log_interval=master.log_delay_interval)

    def _send(self, master, kind, body, sequence_id, held_ns=0, **header):
        if kind not in master.mute:
            data = message(kind, body, clock=master.clock, sequence_id=sequence_id, domain=master.domain, **header)
            self._carry(held_ns, self._receive, data, f"10.77.0.{master.clock}")

    def _residence_ns(self):
        return self._random.randint(0, self.link.residence_ns)

    def _carry(self, held_ns, action, *arguments):
        link, random = self.link, self._random
        queued_ns = random.randint(0, 5 * MS) if random.random() < link.congestion else 0
        if random.random() >= link.loss:
            jitter_ns = round(link.jitter_ns * random.expovariate(1))
            self._after(link.delay_ns + held_ns + queued_ns + jitter_ns, action, *arguments)

    def _after(self, delay_ns, action, *arguments):
        heapq.heappush(self._queue, (self.now_ns + delay_ns, next(self._order), action, arguments))

import struct
from collections import Counter
from itertools import groupby

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from gvsp_server.gige import departures
from gvsp_server.gige.batches import SinglePackets
from gvsp_server.gige.faults.blocks import BlockFaults
from gvsp_server.gige.faults.settings import Faults
from gvsp_server.gige.link import Link
from gvsp_server.gige.payloads import Image, Payload
from gvsp_server.gige.stream import StreamChannel
from gvsp_server.gige.stream_settings import StreamSettings
from gvsp_server.protocol.gvcp import Resend
from tests.gige.wire import unpack

MONO8, LEADER, TRAILER = 0x01080001, 1, 2
ROWS, TRAILER_ID = 100, 101
IMAGE = Image(np.zeros((ROWS, 540), np.uint8), MONO8, 540, ROWS)
"""A row fills a packet of 576 bytes."""


class Rig:
    """A stream channel whose socket is a list."""

    def __init__(self, *, batch=7, stream=None, **faults):
        self.link, self.channel, self.now_ns = Link(Faults(**faults)), StreamChannel(), 0
        self.faults, self._batch, self._arrived = self.link.faults, batch, []
        blocks = BlockFaults(self.faults)
        self.channel.make_block = blocks.make_block
        self.channel.on_restart.append(blocks.restart)
        self.channel.configure(StreamSettings("10.77.0.1", 6000, 576, **stream or {}))
        self.channel.start()
        self.departures = departures.Departures(self, SinglePackets, self.link, "02:00:00:00:00:01")

    def getsockname(self):
        return "10.77.0.2", 50010

    def setsockopt(self, *_):
        pass

    def sendto(self, data, _):
        self._arrived.append(unpack(data))

    def arrivals(self):
        while transfer := self.channel.next_reply() or self.channel.next_block():
            start, transfer.taken = transfer.taken, min(transfer.taken + self._batch, transfer.packet_count)
            self.departures.send(transfer, start, transfer.taken, self.now_ns)
        self.departures.send_due(self.now_ns)
        arrived, self._arrived = self._arrived, []
        return arrived

    def frame(self, *images):
        self.channel.offer("images", [Payload(0, images or (IMAGE,))])
        return self.arrivals()

    def ids(self, frames=1):
        return [[packet.packet_id for packet in self.frame()] for _ in range(frames)]

    def resend(self, block_id, first, last):
        self.channel.resend(Resend(0, block_id, first, last))
        return [packet.packet_id for packet in self.arrivals()]


def missing(ids):
    return sorted(set(range(TRAILER_ID + 1)) - set(ids))


shares = st.sampled_from([0, 0.05, 0.5, 1])
path_faults = st.fixed_dictionaries(
    dict.fromkeys(("loss", "bursts", "reorder", "duplicates", "lose_leaders", "lose_trailers"), shares)
    | {"seed": st.integers(0, 2**32 - 1), "reorder_distance": st.integers(1, 200), "burst_length": st.integers(1, 200)}
)


@given(path_faults, st.integers(1, 200))
def test_the_counters_tell_what_arrived_and_batches_make_no_difference(faults, batch):
    rig = Rig(batch=batch, **faults)
    (ids,) = rig.ids()
    once = list(dict.fromkeys(ids))
    overtaken = sum(packet_id < max(once[: index + 1]) for index, packet_id in enumerate(once))
    counters = rig.faults.counters
    assert (counters.lost_packets, counters.duplicated_packets) == (len(missing(ids)), len(ids) - len(once))
    assert counters.reordered_packets == overtaken
    assert Rig(batch=3, **faults).ids() == [ids]


def test_random_loss_has_its_share_and_differs_between_blocks_and_seeds():
    lost = [missing(ids) for ids in Rig(loss=0.1).ids(100)]
    assert sum(map(len, lost)) == pytest.approx(1020, abs=4 * 30)  # four standard deviations
    assert len(set(map(tuple, lost))) == 100
    assert max(Counter(sum(lost, [])).values()) < 25  # noqa: RUF017
    assert missing(*Rig(loss=0.1, seed=1).ids()) != lost[0]


def test_a_packets_fate_does_not_depend_on_how_it_is_asked_for():
    together, singly = Rig(loss=0.5), Rig(loss=0.5)
    first = together.ids()
    assert singly.ids() == first
    again = together.resend(1, 0, TRAILER_ID)
    assert again == sorted(got for n in range(TRAILER_ID, -1, -1) for got in singly.resend(1, n, n))
    assert [again] != first and 30 < len(again) < 70


def test_a_burst_takes_neighbours():
    lost = [missing(ids) for ids in Rig(bursts=0.005, burst_length=8).ids(60)]
    runs = [[n for _, n in run] for ids in lost for _, run in groupby(enumerate(ids), lambda pair: pair[1] - pair[0])]
    lengths = [len(run) for run in runs if run[-1] != TRAILER_ID]
    assert (min(lengths), np.median(lengths)) == (8, 8)


def test_chosen_packets_of_chosen_blocks_are_lost_until_they_are_resent():
    rig = Rig(lose_packets=[0, 7, -1], only_blocks=[2])
    assert [missing(ids) for ids in rig.ids(3)] == [[], [0, 7, TRAILER_ID], []]
    assert rig.resend(2, 0, 7) == list(range(8))


def test_a_lost_trailer_takes_its_spares_along():
    rig = Rig(lose_trailers=1)
    for block_id in range(1, 7):
        assert missing(*rig.ids()) == [TRAILER_ID]
        assert rig.resend(block_id, TRAILER_ID, TRAILER_ID) == [TRAILER_ID]


def test_a_reordered_packet_is_overtaken_by_so_many():
    (ids,) = Rig(reorder=0.02, reorder_distance=5, seed=3).ids()
    shifts = {position - packet_id for position, packet_id in enumerate(ids)}
    assert (sorted(ids), max(shifts)) == (list(range(TRAILER_ID + 1)), 5)


@pytest.mark.parametrize(("mtu", "expected"), [(575, [0, TRAILER_ID]), (576, list(range(TRAILER_ID + 1)))])
def test_the_mtu_counts_the_ip_header_and_holds_for_test_packets(mtu, expected):
    rig = Rig(mtu=mtu)
    assert rig.ids() == [expected]
    rig.channel.fire_test_packet()
    assert len(rig.arrivals()) == (mtu == 576)


def test_delayed_packets_come_on_time_and_in_order():
    rig = Rig(delay_ms=40)
    assert (rig.ids(), rig.departures.due_ns) == ([[]], 40_000_000)
    rig.now_ns = 39_999_999
    assert rig.ids() == [[]]
    rig.now_ns += 1
    assert [(packet.block_id, packet.packet_id) for packet in rig.arrivals()] == [(1, n) for n in range(102)]


def test_the_delay_holds_a_limited_amount(monkeypatch):
    monkeypatch.setattr(departures, "MAX_DELAYED_BYTES", 576 * 150)
    first, second = Rig(batch=1, delay_ms=5000).ids(2)
    assert (first, second) == ([], list(range(204 - 150)))


def test_a_short_frame_promises_all_rows_and_its_trailer_counts_half():
    rig = Rig(short_frames=1)
    leader, *data, trailer = rig.frame()
    assert (leader.format, struct.unpack_from(">I", leader.body, 20), len(data)) == (LEADER, (ROWS,), 50)
    assert (trailer.format, trailer.packet_id, trailer.body) == (TRAILER, 51, struct.pack(">HHI", 0, 1, 50))
    assert rig.resend(1, 49, 0xFFFFFF) == [49, 50, 51]


def test_a_short_multi_part_frame_tells_what_was_sent_of_each_part():
    _, *data, trailer = Rig(short_frames=1, stream={"multi_part": True}).frame(IMAGE, IMAGE, IMAGE)
    sent = [sum(len(packet.body) - 8 for packet in data if packet.body[0] == part) for part in range(3)]
    told = [struct.unpack_from(">4xII", trailer.body, 4 + 16 * part) for part in range(3)]
    assert told == [(size, size // 540) for size in sent]
    assert (sent[0], sent[1] > 0, sent[2]) == (54_000, True, 0)


@pytest.mark.parametrize(("extended_ids", "highest"), [(False, 2**16 - 1), (True, 2**64 - 1)])
def test_ids_wrap_early_once_for_each_opening_of_the_channel(extended_ids, highest):
    rig = Rig(blocks_before_wrap=2, loss=0.01, stream={"extended_ids": extended_ids})
    opened = rig.channel.settings
    for _ in range(2):
        assert [rig.frame()[0].block_id for _ in range(5)] == [highest - 1, highest, 1, 2, 3]
        rig.channel.configure(StreamSettings())
        rig.channel.configure(opened)

"""What a bad path does to stream packets: which of them arrive, how often, and in which order."""

from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

from gvsp_server.gige.blocks import Block
from gvsp_server.gige.faults.chance import is_hit
from gvsp_server.gige.faults.injector import Injector
from gvsp_server.gige.faults.settings import Faults
from gvsp_server.gige.stream import Transfer
from gvsp_server.protocol.gvsp import IP_AND_UDP_BYTES

Indices = NDArray[np.intp]
Mask = NDArray[np.bool_]


@dataclass(frozen=True)
class Plan:
    """The packets of a transfer that get through, in their order of arrival."""

    indices: Indices
    turns: Indices
    """For each, the packet in whose turn it is sent."""

    def between(self, start: int, stop: int) -> Indices:
        first, last = np.searchsorted(self.turns, (start, stop))
        return self.indices[first:last]


class PacketFaults:
    """A packet's fate follows from the seed, its ids and how often it was sent before."""

    def __init__(self, injector: Injector) -> None:
        self._injector = injector
        self._sendings: WeakKeyDictionary[Block, Indices] = WeakKeyDictionary()

    def plan(self, transfer: Transfer) -> Plan | None:
        """None if no fault concerns the transfer."""
        faults, block = self._injector.settings, transfer.block
        is_chosen = block and _harms_packets(faults) and block.id in (faults.only_blocks or (block.id,))
        if not (is_chosen or faults.mtu):
            return None
        oversize = _sizes(transfer) > (faults.mtu or np.inf)
        lost = late = twice = np.zeros_like(oversize)
        if block and is_chosen:
            lost, late, twice = self._draw(faults, block, transfer)
        passing = np.flatnonzero(~oversize & ~lost)
        turns = np.minimum(passing + late[passing] * faults.reorder_distance, transfer.packet_count - 1)
        order = np.lexsort((late[passing], turns))
        arriving = passing[order]
        self._injector.count(
            oversize_packets=oversize.sum(),
            lost_packets=(lost & ~oversize).sum(),
            reordered_packets=(arriving < np.maximum.accumulate(arriving)).sum(),
            duplicated_packets=twice[passing].sum(),
        )
        copies = 1 + twice[arriving]
        return Plan(np.repeat(arriving, copies), np.repeat(turns[order], copies))

    def _draw(self, faults: Faults, block: Block, transfer: Transfer) -> tuple[Mask, Mask, Mask]:
        """Which packets are lost, late and doubled."""
        ids = np.array(transfer.packet_ids, np.intp)
        sendings = self._sendings.setdefault(block, np.zeros(block.packet_count, np.intp))
        earlier = sendings[ids] + transfer.is_resend + np.arange(len(ids)) - np.searchsorted(ids, ids)
        np.add.at(sendings, ids, 1)

        def draw(fault: str) -> Mask:
            return is_hit(getattr(faults, fault), faults.seed, fault, block.id, ids, earlier)

        position = np.arange(len(ids))
        last_burst = np.maximum.accumulate(np.where(draw("bursts"), position, -faults.burst_length))
        lost = draw("loss") | (position - last_burst < faults.burst_length)
        if not transfer.is_resend:
            lost |= np.isin(ids, _chosen_ids(faults, block))
        return lost, draw("reorder"), draw("duplicates")


def _harms_packets(faults: Faults) -> bool:
    losses = faults.loss, faults.bursts, faults.lose_packets, faults.lose_leaders, faults.lose_trailers
    return any((*losses, faults.reorder, faults.duplicates))


def _chosen_ids(faults: Faults, block: Block) -> list[int]:
    ends = {"lose_leaders": 0, "lose_trailers": -1}
    hit = [end for fault, end in ends.items() if is_hit(getattr(faults, fault), faults.seed, fault, block.id)[0]]
    return [packet_id + block.packet_count * (packet_id < 0) for packet_id in (*faults.lose_packets, *hit)]


def _sizes(transfer: Transfer) -> Indices:
    """Of each packet, as an MTU counts it."""
    sizes = [
        IP_AND_UDP_BYTES + run.headers.shape[1] + np.clip(len(run.data) - np.arange(len(run)) * run.step, 0, run.step)
        for run in transfer.runs
    ]
    return np.concatenate(sizes)

"""Our node map and the reference GenApi get the same XML, memory and writes, and have to agree on everything."""

import random
import subprocess
from pathlib import Path
from unittest.mock import ANY

import pytest
from genicam import genapi

from genicam_xml.nodemap import Boolean, Command, Description, Enumeration, GenApiError, NodeMap, Numeric, TextValued
from genicam_xml.nodemap.description import unpack
from tests.genicam_xml.nodemap.rig import Memory, Reference, document

REFUSED = "refused"
# Mostly ones switch on a Basler's optional features; small numbers are valid settings.
WORDS = [(0, 1, 2, 3, 5, 14, 64, 100), (0xFFFF_FFFF, 0xFFFF_FFFF, 0, 1, 8)]


def outcome(action, *arguments):
    try:
        return action(*arguments)
    except GenApiError:
        return REFUSED
    except genapi.GenericException as error:
        # The reference also fails on a division by zero in a branch that is not taken.
        return ANY if "#Infinity" in str(error) else REFUSED
    except UnicodeDecodeError as error:  # the reference's Python wrapper fails where we show a replacement mark
        return error.object.decode(errors="replace")


def ours(node):
    state = {"access": node.access.name}
    if node.access.is_readable and not isinstance(node, Command):
        state["value"] = outcome(lambda: node.value)
    if node.access.is_readable and isinstance(node, Numeric):
        state |= {"range": outcome(lambda: tuple(node.range[:2])), "unit": node.unit}
    if node.access.is_readable and isinstance(node, Enumeration):
        state["choices"] = node.choices
    return state


def theirs(node):
    state = {"access": genapi.EAccessMode(node.get_access_mode()).name}
    if genapi.is_readable(node) and not isinstance(node, genapi.ICommand):
        state["value"] = outcome(lambda: node.value)
    if genapi.is_readable(node) and isinstance(node, genapi.IInteger | genapi.IFloat):
        state |= {"range": outcome(lambda: (node.min, node.max)), "unit": node.unit}
    if genapi.is_readable(node) and isinstance(node, genapi.IEnumeration):
        state["choices"] = list(node.symbolics)
    return state


def something_to_write(node, rng):
    """Often valid, sometimes just outside the range."""
    if isinstance(node, Enumeration):
        return rng.choice(node.entries).symbol
    if isinstance(node, Boolean):
        return rng.random() < 0.5
    if isinstance(node, TextValued):
        return "x" * rng.randrange(20)
    bounds = outcome(lambda: node.range)
    low, high, step = (0, 9, 1) if bounds == REFUSED else bounds
    low, high = max(low, -1000), min(high, 1000)
    if node.interface == "Float":
        return rng.uniform(low - 1, high + 1)
    return rng.choice([low - 1, high + 1, low + 1, low, low + step, low + 2 * step, high])


def compare(xml, words, seed, writes):
    """Returns how many values were compared, and how many writes both accepted."""
    rng, our_memory, their_memory = random.Random(seed), Memory(words, seed), Memory(words, seed)
    nodes, reference = NodeMap(Description.parse(xml), our_memory), Reference(xml, their_memory)
    features = [n for n in nodes if isinstance(n, Numeric | Enumeration | Boolean | Command | TextValued)]
    values = accepted = 0
    for _ in range(4):
        forget_caches(reference)
        with nodes.snapshot():
            states = {node.name: ours(node) for node in features}
        assert states == {node.name: theirs(reference[node.name]) for node in features}
        values += sum(state.get("value", REFUSED) != REFUSED for state in states.values())
        for node in rng.choices([node for node in features if node.access.is_available], k=writes // 4):
            twin, value = reference[node.name], None
            forget_caches(reference)
            if isinstance(node, Command):
                results = outcome(node.execute), outcome(twin.execute)
            else:
                value = something_to_write(node, rng)
                results = outcome(setattr, node, "value", value), outcome(setattr, twin, "value", value)
            assert (results[0], our_memory.written) == (results[1], their_memory.written), f"{node} = {value}"
            accepted += results[0] != REFUSED
    return values, accepted


def forget_caches(reference):
    """In a plain memory, registers overlap in ways that the XML's invalidators do not foresee."""
    reference["Device"].node.invalidate_node()


@pytest.mark.parametrize("seed", range(6))
def test_every_kind_of_node_behaves_as_in_the_reference(seed):
    xml = document(Path(__file__).with_name("every_kind.xml").read_text())
    values, accepted = compare(xml, WORDS[0], seed, writes=120)
    assert values > 80 and accepted > 30


@pytest.mark.parametrize("words", WORDS)
def test_a_basler_ace_behaves_as_in_the_reference(shared_data, tool, words):
    capture = shared_data / "captures/basler-chunk-data.pcap"
    tshark = [tool("tshark"), "-r", capture, "-Y", "gvcp.ack == 0x85", "-T", "fields", "-e", "udp.payload"]
    acks = subprocess.run(tshark, capture_output=True, check=True, text=True).stdout.split()
    # After its header, each READMEM acknowledge has the address; the zipped XML lies at 0xC0000000.
    archive = bytes.fromhex("".join(ack[24:] for ack in acks if ack[16:18] == "c0"))
    values, accepted = compare(unpack(archive), words, seed=1, writes=200)
    assert values > 2000 and accepted > 20

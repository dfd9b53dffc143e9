import math
import struct

import pytest

from genicam_xml.features import Boolean, Entry, Enumeration, Float, Integer, Selector
from gvsp_server.gige.bindings import Binding
from gvsp_server.gige.registers import RegisterMap, word
from tests.gige.wire import make_device, primary

ABOUT = {"name": "Value", "doc": "A value.", "category": "Test"}


def bound(feature, value):
    held = [value]
    client = primary(make_device(Binding(feature, lambda: held[-1], held.append)))
    return client, client.address_of("Value"), held


@pytest.mark.parametrize(
    ("feature", "value", "data"),
    [
        (Float(**ABOUT, range=(0.0, 1.0)), 0.5, struct.pack(">d", 1.5)),
        (Float(**ABOUT, range=(0.0, 1.0)), 0.5, struct.pack(">d", math.nan)),
        (Integer(**ABOUT, range=(2, 8)), 2, b"\0\0\0\x09"),
        (Integer(**ABOUT, range=(2, 8), increment=2), 2, b"\0\0\0\3"),
        (Boolean(**ABOUT), False, b"\0\0\0\2"),
        (Enumeration(**ABOUT, entries=(Entry("A", 1),)), "A", b"\0\0\0\0"),
    ],
)
def test_a_value_outside_the_declaration_is_refused_and_the_old_one_stays(feature, value, data):
    client, address, held = bound(feature, value)
    assert client.write_memory(address, data).status == 0x8002
    assert held == [value]


def test_a_float_written_word_by_word_takes_effect_once_and_whole():
    client, address, held = bound(Float(**ABOUT, range=(0.1, 100.0)), 100.0)
    high, low = struct.unpack(">II", struct.pack(">d", 0.1))  # its high word alone would be below the minimum
    client[address], client[address + 4] = high, low
    assert held == [100.0, 0.1]


def test_an_entry_is_refused_under_a_selector_value_that_does_not_offer_it():
    selector = Selector(name="Side", doc="A side.", category="Test", entries=("Left", "Right"))
    feature = Enumeration(**ABOUT, selector=selector, entries=(Entry("A", 0), Entry("B", 1, only_for=("Right",))))
    held = {}
    client = primary(make_device(selector, Binding(feature, held.get, held.__setitem__)))
    left = client.address_of("Value")
    assert [client.write_registers(address, 1).status for address in (left, left + 4)] == [0x8002, 0]
    assert held == {"Right": "B"}


def test_overlapping_registers_are_refused():
    with pytest.raises(ValueError, match="overlap"):
        RegisterMap([word(8, 1), word(8, 2)])

import contextlib
import re
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from genicam_xml.nodemap import Access, DescriptionError, FeatureError, GenApiError, Numeric
from tests.genicam_xml.nodemap.rig import Memory, load, register

EVERY_KIND = Path(__file__).with_name("every_kind.xml").read_text()
BIG = "<Endianess>BigEndian</Endianess>"


@pytest.mark.parametrize(
    ("representation", "text", "data"),
    [
        ("IPV4Address", "10.77.0.2", "00000a4d0002"),
        ("MACAddress", "02:00:0a:4d:00:ff", "02000a4d00ff"),
        ("HexNumber", "0xBEEF", "00000000beef"),
        ("Linear", "258", "000000000102"),
    ],
)
def test_an_integer_is_written_and_shown_in_its_representation(representation, text, data):
    memory = Memory()
    more = f"{BIG}<Representation>{representation}</Representation>"
    nodes = load('<Integer Name="N"><pValue>R</pValue></Integer>' + register("IntReg", "R", 0, more, length=6), memory)
    nodes["N"].value = text
    assert (memory.read(0, 6).hex(), nodes["N"].text) == (data, text)


@pytest.mark.parametrize(
    ("name", "typed", "shown"),
    [("Wide", "Off", "false"), ("Wide", "1", "true"), ("Single", "0.1", "0.1"), ("Note", "other", "other")],
)
def test_values_may_be_given_as_text(name, typed, shown):
    node = load(EVERY_KIND)[name]
    node.value = typed
    assert node.text == shown


@pytest.mark.parametrize(
    ("name", "value", "message"),
    [
        ("Level", 19, "Level takes 0 to 18 dB, not 19"),
        ("Level", "loud", "Level takes a number, not 'loud'"),
        ("Level", "nan", "Level takes 0 to 18 dB, not nan"),
        ("Stride", 33, "Stride goes in steps of 16: try 32, not 33"),
        ("Stride", 32.5, "Stride takes a whole number, not 32.5"),
        ("Speed", "Fast", "Speed takes Slow, Fastest; Fast is not available now"),
        ("Speed", "slow", "Speed takes Slow, Fastest; there is no 'slow'"),
        ("Wide", "maybe", "Wide takes true or false, not 'maybe'"),
        ("Label", "é" * 9, "LabelRegister holds 16 bytes, but 'ééééééééé' takes 18"),
        ("Shown", 1, "cannot write Shown: it is read-only"),
        ("Optional", 1, "cannot write Optional: it is not implemented"),
    ],
)
def test_a_refused_value_says_what_would_do_and_writes_nothing(name, value, message):
    memory = Memory()
    with pytest.raises(FeatureError, match=f"^{re.escape(message)}$"):
        load(EVERY_KIND, memory)[name].value = value
    assert not memory.written


def test_a_lock_is_named_as_the_reason():
    with pytest.raises(FeatureError, match="cannot write Level: it is locked now"):
        load(EVERY_KIND, Memory(words=(1,)))["Level"].value = 1


@pytest.mark.parametrize(("typed", "meant"), [("stride", "Stride"), ("Hedroom", "Headroom"), ("bell", "Doorbell")])
def test_an_unknown_name_gets_a_suggestion(typed, meant):
    with pytest.raises(FeatureError, match=f"did you mean {meant}"):
        load(EVERY_KIND)[typed]


def test_a_register_is_read_afresh_unless_a_snapshot_holds_it():
    memory = Memory()
    nodes = load(EVERY_KIND, memory)
    with nodes.snapshot():
        assert (nodes["Busy"].value, nodes["Fitted"].value, memory.reads) == (0, 0, [0x18])
        nodes["Fitted"].value = 1
        assert nodes["Fitted"].value == 1
    memory.write(0x18, (1).to_bytes(4))
    assert (nodes["Busy"].value, nodes["Fitted"].value) == (1, 0)


def test_fields_of_a_write_only_register_keep_what_was_last_written():
    memory = Memory()
    fields = (register("MaskedIntReg", f"Bit{bit}", 0, f"<Bit>{bit}</Bit>{BIG}", access="WO") for bit in (30, 31))
    nodes = load("".join(fields), memory)
    nodes["Bit30"].value = nodes["Bit31"].value = 1
    assert not memory.reads
    assert memory.read(0, 4) == (3).to_bytes(4)


def test_a_raw_register_takes_bytes_or_hexadecimal_of_its_length():
    node = load(register("Register", "Table", 8, length=3))["Table"]
    node.value = "0x0102ff"
    assert (node.value, node.text) == (b"\x01\x02\xff", "0102ff")
    with pytest.raises(FeatureError, match="takes 3 bytes"):
        node.value = b"\x01"


def test_a_command_is_done_when_the_device_has_cleared_its_register():
    memory = Memory()
    command = '<Command Name="Go"><pValue>R</pValue><CommandValue>1</CommandValue></Command>'
    go = load(command + register("IntReg", "R", 0), memory)["Go"]
    go.execute()
    assert not go.is_done
    memory.write(0, bytes(4))
    assert go.is_done


def test_a_chunk_feature_becomes_available_when_a_buffer_is_attached():
    chunk_port = '<Port Name="Chunk"><ChunkID>0A</ChunkID></Port>'
    nodes = load(chunk_port + register("IntReg", "Stamp", 0, BIG, access="RO").replace("Device", "Chunk"))
    assert nodes["Stamp"].access is Access.NA
    nodes["Chunk"].port = Memory(words=(77,))
    assert nodes["Stamp"].value == 77


def test_a_feature_may_be_locked_by_its_own_value():
    fuse = load(
        '<Integer Name="Fuse"><pIsLocked>Blown</pIsLocked><Value>0</Value></Integer>'
        '<IntSwissKnife Name="Blown"><pVariable Name="F">Fuse</pVariable><Formula>F = 1</Formula></IntSwissKnife>'
    )["Fuse"]
    fuse.value = 1
    assert (fuse.value, fuse.access) == (1, Access.RO)


def chain(length, body):
    """N0 is made of N1, which is made of N2, and so on."""
    links = (body.format(name=f"N{index}", next=f"N{index + 1}") for index in range(length))
    return "".join(links) + f'<Integer Name="N{length}"><Value>1</Value></Integer>'


LINK = '<Integer Name="{name}"><pValue>{next}</pValue></Integer>'
TRAPS = {
    "circle: N0 -> N1 -> N0": LINK.format(name="N0", next="N1") + LINK.format(name="N1", next="N0"),
    "N0.A -> N0.A": '<SwissKnife Name="N0"><Expression Name="A">A</Expression><Formula>A</Formula></SwissKnife>',
    "more than 64 references": chain(500, LINK),
    "refers to 'Gone'": LINK.format(name="N0", next="Gone"),
    "2,147,483,647 bytes long": register("StringReg", "N0", 0, length=2**31 - 1),
    "which is no integer": register("MaskedIntReg", "N0", 0, "<Bit>4000000000</Bit>"),
}


@pytest.mark.parametrize("reason", TRAPS)
def test_a_trap_in_the_xml_costs_only_its_feature(reason):
    nodes = load(TRAPS[reason] + '<Integer Name="Sound"><Value>3</Value></Integer>')
    with pytest.raises(DescriptionError, match=reason):
        _ = nodes["N0"].value
    assert nodes["Sound"].value == 3


def test_references_that_double_at_each_level_are_read_once_each():
    doubling = (
        '<IntSwissKnife Name="{name}"><pVariable Name="A">{next}</pVariable><pVariable Name="B">{next}</pVariable>'
        "<Formula>A + B</Formula></IntSwissKnife>"
    )
    assert load(chain(60, doubling))["N0"].value == 2**60


def test_writes_that_double_at_each_level_are_cut_short(monkeypatch):
    monkeypatch.setattr("genicam_xml.nodemap.trail.MAX_STEPS", 5000)
    doubling = '<Integer Name="{name}"><pValueCopy>{next}</pValueCopy><pValue>{next}</pValue></Integer>'
    with pytest.raises(DescriptionError, match="more than 5,000 steps"):
        load(chain(40, doubling))["N0"].value = 2


def test_an_address_of_huge_floats_is_still_an_integer():
    index = '<Address>0.5</Address><pIndex Offset="1e308">Index</pIndex>'
    nodes = load(register("IntReg", "Far", 0, index) + '<Float Name="Index"><Value>1e308</Value></Float>')
    assert nodes["Far"].address == int(1e308) ** 2 + 1


@pytest.mark.parametrize(("increment", "step"), [("0.25", 1), ("-2", 2), ("2.0", 2)])
def test_an_integers_increment_is_whole_and_positive(increment, step):
    assert load(f'<Integer Name="A"><Value>0</Value><Inc>{increment}</Inc></Integer>')["A"].range.increment == step


def test_a_float_register_refuses_what_it_cannot_hold_even_if_ranges_are_off():
    nodes = load(register("FloatReg", "Single", 0))
    nodes.enforces_ranges = False
    with pytest.raises(GenApiError, match="Single takes"):
        nodes["Single"].value = 1e39


def test_a_survey_bounds_all_its_requests_whatever_errors_they_pass_over():
    nodes = load(chain(10, LINK))
    with pytest.raises(DescriptionError, match="more than 500 steps"), nodes.survey(500):
        for _ in range(100):
            with contextlib.suppress(GenApiError):
                _ = nodes["N0"].value
    assert nodes["N0"].value == 1


TEXTS = list(re.finditer(r"(?<=>)[^<>\s][^<>]*(?=<)", EVERY_KIND))
ODD_TEXTS = ["", "-1", "0", "nan", "1e999", "0x", "9" * 30, "Label", "Ring", "Speed", "Rate", "Double", "Device"]


@given(st.sets(st.sampled_from(TEXTS), max_size=12), st.sampled_from(ODD_TEXTS))
def test_whatever_the_elements_say_only_genapi_errors_come_out(places, odd):
    xml = EVERY_KIND
    for place in sorted(places, key=lambda place: -place.start()):
        xml = xml[: place.start()] + odd + xml[place.end() :]
    for node in load(xml, Memory(words=(0xFFFF_FFFF,))):
        with contextlib.suppress(GenApiError):
            assert isinstance(node.text, str)
            node.value = node.range.maximum if isinstance(node, Numeric) else node.value

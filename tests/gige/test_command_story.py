import struct

import pytest
from hypothesis import given
from hypothesis import strategies as st

from genicam_xml.features import Boolean, Float, Selector
from gvsp_server.gige.bindings import Binding
from gvsp_server.gige.command_log import KEPT_COMMANDS, CommandLog
from gvsp_server.gige.command_story import story
from gvsp_server.gige.register_names import RegisterNames
from tests.gige.wire import CCP, HEARTBEAT, READREG, RESEND, WRITEREG, Client, make_device

ABOUT = {"doc": "For the test.", "category": "Test"}
SIDE = Selector(name="Side", entries=("Left", "Right"), **ABOUT)


class Overheard(Client):
    def __init__(self):
        gain, lamp = Float(name="Gain", range=(0, 18), unit="dB", **ABOUT), Boolean(name="Lamp", selector=SIDE, **ABOUT)
        super().__init__(make_device(Binding(gain, lambda: 6.0, id), SIDE, Binding(lamp, lambda _: True, slice)))
        self.log, self.names = CommandLog(), RegisterNames(self.device.nodes)

    def send(self, data, **options):
        self.log.note_command(data, self.endpoint)
        acks = super().send(data, **options)
        for ack in acks:
            self.log.note_ack(ack)
        return acks

    def told(self):
        return [(*line.deed, line.count) for line in story(self.log.exchanges(), self.names)]


@pytest.fixture
def client():
    return Overheard()


def test_accesses_are_told_by_name_with_value_and_status(client):
    gain = client.address_of("Gain")
    client.write_memory(gain, struct.pack(">d", 3))
    client[CCP] = 2
    client.write_memory(gain, struct.pack(">d", 99.5))
    client.write_registers(gain, 0x4028_0000, gain + 4, 0)
    client.read_registers(gain, gain + 4, client.address_of("Lamp") + 4)
    client.execute("AcquisitionStart")
    assert client.told() == [
        ("write", "Gain", "3 dB", "ACCESS_DENIED", 1),
        ("write", "GevCCP", "0x2 (control)", "SUCCESS", 1),
        ("write", "Gain", "99.5 dB", "INVALID_PARAMETER", 1),
        ("write", "Gain", "12 dB", "SUCCESS", 1),
        ("read", "Gain", "6 dB", "SUCCESS", 1),
        ("read", "Lamp[Right]", "true", "SUCCESS", 1),
        ("run", "AcquisitionStart", "", "SUCCESS", 1),
    ]


def test_of_several_registers_only_the_refused_one_is_blamed(client):
    client.write_registers(CCP, 2, 0x9000_0000, 1, HEARTBEAT, 900)
    assert [(name, status) for _, name, _, status, _ in client.told()] == [
        ("GevCCP", "SUCCESS"),
        ("0x90000000", "INVALID_ADDRESS"),
    ]


def test_routine_is_folded_and_no_flood_of_resends_pushes_a_write_out(client):
    client[CCP] = 2
    for offset in (0, 512, 1024):
        client.read_memory(0x1000_0000 + offset, 512)
    for block_id in (7, 8):
        client.read_registers(CCP)
        for _ in range(KEPT_COMMANDS):
            client.log.note_command(
                struct.pack(">BBHHHHHII", 0x42, 0, RESEND, 12, 0, 0, block_id, 3, 5), client.endpoint
            )
    assert client.told()[1:] == [
        ("read", "XML file", "", "SUCCESS", 3),
        ("read", "GevCCP", "0x2 (control)", "SUCCESS", 2),
        ("resend", "PACKETRESEND", "block 8, packets 3 to 5", "", 2 * KEPT_COMMANDS),
    ]


def test_a_command_whose_acknowledge_never_left_says_so(client):
    client.log.note_command(struct.pack(">BBHHHI", 0x42, 1, READREG, 4, 9, CCP), client.endpoint)
    client.log.exchanges()[0].time_s -= 1
    assert client.told() == [("read", "GevCCP", "", "NO_ACK", 1)]


def test_the_log_is_bounded_in_count_and_size(client):
    for _ in range(KEPT_COMMANDS + 1):
        client.log.note_command(bytes(60_000), client.endpoint)
    assert sum(len(exchange.command) for exchange in client.log.exchanges()) == KEPT_COMMANDS * 548


SHARED = Overheard()
WORDS = st.lists(st.sampled_from([0, 2, 4, 8, 0xE8, 0x200, CCP, 0xD18, *range(0xA000, 0xA040, 4)]), max_size=5)


@given(st.sampled_from([RESEND, READREG, WRITEREG, 0x84, 0x86, 0x7777]), WORDS, st.binary(max_size=9))
def test_any_command_can_be_told(code, words, rest):
    SHARED.log = CommandLog()
    SHARED.command(code, struct.pack(f">{len(words)}I", *words) + rest)
    assert SHARED.told()

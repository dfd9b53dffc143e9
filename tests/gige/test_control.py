import io
import struct
import zipfile

import pytest
from hypothesis import given
from hypothesis import strategies as st

from genicam_xml.features import Command
from gvsp_server.gige.bindings import Binding
from tests.gige.wire import CCP, DISCOVERY, HEARTBEAT, READREG, SCPD, WRITEREG, Ack, Client, make_device, primary

UNMAPPED = 0x8000
MANDATORY = [0x0, 0x4, 0x8, 0xC, 0x10, 0x14, 0x24, 0x34, 0x44, 0x600, 0x900, 0x904, 0x910, 0x92C, 0x930, 0x934]
MANDATORY += [0x938, 0x958, 0x964, 0x968, 0xA00, 0xD00, 0xD04, 0xD08, 0xD18]


def test_discovery_shows_the_identity_at_its_register_addresses(device):
    data = Client(device).command(DISCOVERY).payload
    assert len(data) == 248
    assert data[4:16] == bytes.fromhex("80000001 0000 021122334455")
    assert data[0x18:0x48] == bytes(12) + b"\x0a\x4d\0\2" + bytes(12) + b"\xff\xff\xff\0" + bytes(16)
    assert (data[0x48:0x4F], data[0x68:0x6E], data[0xD8:0xE8]) == (b"Vendor\0", b"Model\0", b"0123456789abcdef")


@pytest.mark.parametrize(
    ("host", "flags", "answered_at"),
    [("10.77.0.9", 0x11, "10.77.0.9"), ("10.78.0.9", 0x01, "10.78.0.9"), ("10.78.0.9", 0x11, "255.255.255.255")],
)
def test_discovery_is_answered_by_broadcast_only_to_another_subnet_that_allows_it(device, host, flags, answered_at):
    (reply,) = Client(device, host=host).send(bytes([0x42, flags, 0, 2, 0, 0, 0xFF, 0xFF]), is_broadcast=True)
    assert reply.destination == (answered_at, 5000)


def test_a_unicast_discovery_through_a_router_gets_a_unicast_answer(device):
    assert Client(device, host="10.78.0.9").command(DISCOVERY, flags=0x11).status == 0


def test_a_broadcast_cannot_take_control(device):
    client = Client(device)
    assert client.send(struct.pack(">BBHHHII", 0x42, 1, WRITEREG, 8, 1, CCP, 2), is_broadcast=True) == []
    assert client[CCP] == 0


def test_a_written_user_name_shows_in_discovery(client):
    assert client.write_memory(0xE8, "Kamera ä".encode().ljust(12, b"\0")) == Ack(0, b"\0\0\0\x0c")
    assert client.command(DISCOVERY).payload[0xE8:] == "Kamera ä".encode().ljust(16, b"\0")


def test_every_mandatory_register_can_be_read(client):
    ack = client.read_registers(*MANDATORY)
    assert (ack.status, len(ack.words)) == (0, len(MANDATORY))


def test_the_url_leads_to_the_zipped_xml(client, device):
    url = client.read_memory(0x200, 512).payload[4:].rstrip(b"\0").decode()
    name, address, size = url.removeprefix("Local:").split(";")
    start, size = int(address, 16), int(size, 16)
    counts = [(offset, min(512, -(-(size - offset) // 4) * 4)) for offset in range(0, size, 512)]
    data = b"".join(client.read_memory(start + offset, count).payload[4:] for offset, count in counts)
    assert zipfile.ZipFile(io.BytesIO(data[:size])).read(name.replace(".zip", ".xml")) == device.xml


def test_the_longest_lists_run_in_order(client):
    assert client.write_registers(*(word for n in range(67) for word in (SCPD, n))) == Ack(0, b"\0\0\0\x43")
    assert client.read_registers(*[SCPD, HEARTBEAT] * 67, SCPD).words == [66, 3000] * 67 + [66]


def test_a_read_list_returns_what_came_before_the_failure(client):
    ack = client.read_registers(HEARTBEAT, CCP, UNMAPPED, CCP)
    assert (ack.status, ack.words) == (0x8003, [3000, 2])


def test_a_write_list_stops_at_the_failure_and_undoes_nothing(client):
    assert client.write_registers(SCPD, 5, 0x0, 1, SCPD, 6) == Ack(0x8004, b"\0\0\0\1")
    assert client[SCPD] == 5


def test_a_memory_write_tells_how_far_it_got(client):
    assert client.write_memory(0xF4, b"abcdefgh") == Ack(0x8003, b"\0\0\0\4")
    assert client[0xF4] == int.from_bytes(b"abcd")


@pytest.mark.parametrize(
    ("act", "status"),
    [
        (lambda c: c.read_registers(0x2), 0x8005),
        (lambda c: c.read_registers(0xD40), 0x8003),
        (lambda c: c.read_registers(0x944), 0x8006),
        (lambda c: c.read_registers(), 0x800E),
        (lambda c: c.read_registers(*[0] * 136), 0x8002),
        (lambda c: c.write_registers(*[SCPD, 0] * 68), 0x8002),
        (lambda c: c.write_registers(SCPD), 0x800E),
        (lambda c: c.read_memory(0x201, 4), 0x8005),
        (lambda c: c.read_memory(0x200, 6), 0x8005),
        (lambda c: c.read_memory(0x200, 0), 0x8002),
        (lambda c: c.read_memory(0x200, 540), 0x8002),
        (lambda c: c.read_memory(0xF0, 16), 0x8003),
        (lambda c: c.read_memory(0xFFFFFFFC, 8), 0x8003),
        (lambda c: c.command(0x7770), 0x8001),
        (lambda c: c.command(READREG, bytes(4), length=8), 0x800E),
        (lambda c: c.command(READREG, bytes(4), request_id=0), 0x800E),
    ],
)
def test_a_faulty_command_gets_its_status_and_no_data(client, act, status):
    assert act(client) == Ack(status, b"")


def test_a_memory_write_must_be_whole_words(client):
    assert client.write_memory(0xE8, b"abcde").status == client.write_memory(0xE9, b"abcd").status == 0x8005


def test_the_longest_memory_read_fills_the_datagram(client):
    assert len(client.read_memory(0x200, 536).payload) == 540


@pytest.mark.parametrize("data", [b"", b"\x42\x01\x00\x80\x00\x04\x00", b"\x43\x01\x00\x02\x00\x00\x00\x01"])
def test_what_is_not_gvcp_gets_no_reply(client, data):
    assert client.send(data) == []


def test_a_write_that_wants_no_ack_is_carried_out(client):
    assert client.write_registers(SCPD, 9, flags=0) is None
    assert client[SCPD] == 9


def test_reserved_flags_change_nothing(client):
    assert client.write_registers(SCPD, 9, flags=0xFF).status == 0


class TestRetransmission:
    @pytest.fixture(autouse=True)
    def counting_command(self):
        self.runs = []
        feature = Command(name="Count", doc="Counts.", category="Test")
        self.client = primary(make_device(Binding(feature, None, lambda: self.runs.append(1))))
        self.write = (self.client.address_of("Count"), 1)

    def test_a_repeated_write_is_acknowledged_again_but_runs_once(self):
        first = self.client.write_registers(*self.write, request_id=77)
        self.client.read_registers(CCP)
        Client(self.client.device, port=5001).write_registers(*self.write, request_id=77)
        assert self.client.write_registers(*self.write, request_id=77) == first
        assert len(self.runs) == 1

    def test_an_id_that_comes_round_again_is_a_new_command(self):
        self.client.write_registers(*self.write, request_id=65535)
        for _ in range(20):
            self.client.read_registers(CCP)
        self.client.write_registers(*self.write, request_id=65535)
        assert len(self.runs) == 2

    def test_a_client_that_lost_control_is_not_told_that_it_succeeded(self):
        self.client.write_registers(*self.write, request_id=77)
        self.client.now_s = 10
        assert self.client.write_registers(*self.write, request_id=77).status == 0x8006


addresses = st.sampled_from([*MANDATORY, 0xE8, 0x944, 0x954, 0x960, 0xA000, 0xA004]).map(lambda a: a.to_bytes(4))
payloads = st.lists(addresses | st.binary(min_size=4, max_size=4) | st.binary(max_size=600), max_size=6).map(b"".join)
codes = st.sampled_from([0x02, 0x04, 0x40, 0x80, 0x82, 0x84, 0x86, 0x100, 0xFFFF])


@given(st.lists(st.tuples(codes, st.integers(0, 255), payloads), max_size=10))
def test_any_commands_get_well_formed_answers_and_leave_the_device_working(commands):
    client = primary(make_device())
    client.open_stream()
    for code, flags, payload in commands:
        for data, _ in client.send(struct.pack(">BBHHH", 0x42, flags, code, len(payload), 9) + payload):
            assert len(data) <= 548
            assert len(data) % 4 == 0
            assert struct.unpack(">2xHHH", data[:8]) == ((code + 1) % 0x10000, len(data) - 8, 9)
    client.device.ptp.close()
    assert client.read_registers(*MANDATORY).status == 0


def test_the_manifest_leads_to_the_first_url(client):
    header, _, entry, urls = client.read_memory(0x9000, 16).words[1:]
    assert (header >> 26, entry, urls) == (1, 1 << 26 | 1 << 8 | 1 << 2, 0x200)


class TestSlowCommand:
    def begin(self, client, delay_ms):
        self.write = struct.pack(">BBHHHII", 0x42, 1, WRITEREG, 8, 500, client.address_of("TestPendingAck"), delay_ms)
        return [data for data, _ in client.send(self.write)]

    def test_it_asks_for_time_pauses_the_heartbeat_and_then_acknowledges(self, client, device):
        client[0x954] = 0x2
        assert self.begin(client, 4000) == [bytes.fromhex("0000 0089 0004 01f4 0000") + (4200).to_bytes(2)]
        client.now_s = 3.5
        assert client.send(self.write)[0].data[-2:] == (700).to_bytes(2)
        assert client.command(DISCOVERY).status == 0
        assert client.write_registers(client.address_of("TestPendingAck"), 1).status == 0x8007
        assert (device.channel.poll(3.999), device.deadline_s) == ([], 4.0)
        assert device.channel.poll(4.0) == [(bytes.fromhex("0000 0083 0004 01f4 0000 0001"), client.endpoint)]
        assert device.deadline_s == 7.0

    def test_a_client_that_cannot_wait_is_answered_within_the_pending_timeout(self, client, device):
        assert self.begin(client, 4000) == []
        assert [data[:4] for data, _ in device.channel.poll(client[0x958] / 1000)] == [b"\0\0\0\x83"]

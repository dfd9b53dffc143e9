import io
import zipfile

import pytest

from genicam_xml.nodemap import Description, NodeMap
from gvsp_server.errors import UserError
from gvsp_server.testbench.captures.clone import memory
from gvsp_server.testbench.captures.clone.original import read_original
from gvsp_server.testbench.client.xml_location import read_xml_file
from tests.gige.wire import CCP, DISCOVERY, HEARTBEAT, READREG, SCDA, SCP, SCPD, SCPS, Client
from tests.testbench.captures.tape import CAMERA, CLIENT, MONO8, genicam, number, register, words

MCP, MCDA = 0xB00, 0xB10
GATED_XML = genicam(
    '<Integer Name="Width"><pIsImplemented>Present</pIsImplemented><pIsAvailable>Ready</pIsAvailable>'
    "<pValue>WidthReg</pValue><pMax>WidthLimit</pMax></Integer>",
    register("Present", 0x20000, "<Bit>0</Bit>", "MaskedIntReg", "RO"),
    '<IntSwissKnife Name="Ready"><pVariable Name="S">State</pVariable>'
    "<Formula>(S &amp; 8) = 8</Formula></IntSwissKnife>",
    register("State", 0x20004, access="RO"),
    register("WidthLimit", 0x20008, access="RO"),
    register("WidthReg", 0x2000C, "<LSB>15</LSB><MSB>0</MSB>", "MaskedIntReg"),
    register("Height", 0x2000C, "<LSB>31</LSB><MSB>16</MSB>", "MaskedIntReg"),
    '<Enumeration Name="PixelFormat"><EnumEntry Name="Mono16"><Value>0x01100007</Value></EnumEntry>'
    f'<EnumEntry Name="Mono8"><Value>{MONO8}</Value></EnumEntry><pValue>Format</pValue></Enumeration>',
    f'<IntConverter Name="Format"><FormulaTo>FROM = {MONO8} ? 5 : 0</FormulaTo>'
    f"<FormulaFrom>TO = 5 ? {MONO8} : 0x01100007</FormulaFrom>"
    "<pValue>Code</pValue><Slope>Varying</Slope></IntConverter>",
    register("Code", 0x20010),
    register("PayloadSize", 0x20014, access="RO"),
)


class Port:
    def __init__(self, client):
        self._client = client

    def read(self, address, length):
        steps = [(at, min(512, address + length - at)) for at in range(address, address + length, 512)]
        return b"".join(self._client.read_memory(at, count + -count % 4).payload[4:] for at, count in steps)[:length]

    def write(self, address, data):
        assert self._client.write_memory(address, data).status == 0


def features_of(client):
    return NodeMap(Description.parse(read_xml_file(Port(client))), Port(client))


def test_discovery_tells_the_recorded_identity_to_the_byte_at_the_live_address(tape, connect):
    tape.discovery(vendor=b"Acm\xe9\x1b", serial=b"")
    ack = connect().command(DISCOVERY).payload
    assert ack[:16] == words(0x10002, 0x80000001) + bytes.fromhex("0000003053aabbcc")
    assert ack[0x24:0x28] == words(number("10.77.0.2"))
    assert [ack[at : at + 6] for at in (0x48, 0x68, 0xD8, 0xE8)] == [
        b"Acm\xe9\x1b\0",
        b"Cam 1\0",
        bytes(6),
        b"left\0\0",
    ]


def test_without_a_discovery_vendor_and_model_come_from_the_xml(tape, connect):
    tape.xml(genicam().replace(b"<RegisterDescription", b'<RegisterDescription VendorName="Acme" ModelName="Cam2"'))
    ack = connect().command(DISCOVERY).payload
    assert (ack[0x48:0x4D], ack[0x68:0x6D]) == (b"Acme\0", b"Cam2\0")


def test_another_serial_number_makes_another_camera_of_the_same_vendor(tape, connect):
    tape.discovery()
    ack = connect(wishes={"serial": "4712"}).command(DISCOVERY).payload
    assert (ack[0xD8:0xDD], ack[0x48:0x4D]) == (b"4712\0", b"Acme\0")
    assert ack[10:13].hex() == "003053" and ack[13:16].hex() != "aabbcc"


def test_registers_have_their_last_recorded_values_and_remember_writes(tape, connect):
    tape.read(0x934, 0xC0000007)
    tape.read(0x30000, 1)
    tape.write(0x30000, 2)
    tape.read_memory(0x30004, b"abcdefgh")
    client = connect()
    assert (client[0x934], client.read_memory(0x30000, 12).payload[4:]) == (0xC0000007, words(2) + b"abcdefgh")
    client[0x30004], client[0x50000] = 7, 8
    assert (client[0x30004], client[0x50000]) == (7, 8)


def test_an_unseen_register_reads_as_zero_and_is_logged_once(tape, connect, caplog, monkeypatch):
    monkeypatch.setattr(memory, "MAX_LOGGED_WORDS", 3)
    tape.xml(genicam(register("Gain", 0x40000)))
    client = connect()
    caplog.clear()
    assert [client[address] for address in (0x40000, 0x40000, 0x50000, 0x50004, 0x50008)] == [0] * 5
    assert len(caplog.messages) == 3
    assert "0x00040000 (Gain)" in caplog.messages[0] and "further ones" in caplog.messages[2]


def test_written_registers_are_bounded(tape, connect, monkeypatch):
    monkeypatch.setattr(memory, "MAX_WRITTEN_WORDS", 100)
    tape.discovery()
    client = connect()
    assert client.write_memory(0x100000, bytes(512)).status == 0x8FFF
    client[0x100000] = 5


def test_an_address_that_the_camera_refused_is_refused(tape, connect):
    tape.command(READREG, words(0x30000, 0x30004), words(9), status=0x8003)
    client = connect()
    assert (client[0x30000], client.read_registers(0x30004).status) == (9, 0x8003)


def test_no_address_of_the_capture_is_left_or_can_become_a_destination(tape, connect):
    tape.open_stream()
    tape.write(MCDA, number(CLIENT), MCP, 7000, 0x64C, number(CAMERA), 0x14, 7)
    tape.read_memory(0x30000, words(number(CAMERA), number(CLIENT)) + words(number(CAMERA))[::-1])
    device = connect().device
    device.control.revoke()
    client, live = Client(device), words(number("10.77.0.2"))
    assert client.read_registers(SCDA, SCP, MCDA, MCP, 0x64C, CCP).words == [0] * 6
    assert client.read_memory(0x30000, 12).payload[4:] == live + bytes(4) + live[::-1]
    client[CCP] = 2
    assert [client.write_registers(at, number(CLIENT)).status for at in (SCDA, MCDA)] == [0x8002] * 2


def test_a_client_that_has_the_recorded_address_itself_is_served(tape, connect):
    tape.open_stream()
    device = connect().device
    device.control.revoke()
    client = Client(device, host=CLIENT)
    client[CCP] = 2
    client.open_stream()
    assert device.stream.settings.destination == (CLIENT, 6000)


def test_the_channels_begin_with_the_cameras_defaults_not_with_what_the_recorded_client_set(tape, connect):
    tape.read(HEARTBEAT, 6000)
    tape.read(SCPS, 0x40000578)
    tape.write(HEARTBEAT, 600, SCPS, 9000, SCPD, 500)
    tape.read(SCPD, 500)
    client = connect()
    client[HEARTBEAT], client[CCP] = 900, 0
    assert client.read_registers(HEARTBEAT, SCPS, SCPD).words == [6000, 0x40000578, 0]


def test_the_clock_and_the_packet_delay_count_in_the_recorded_ticks(tape, connect):
    tape.read_memory(0x93C, words(0, 125_000_000))
    client = connect()
    before_ns = client.device.clock.now_ns()
    client[0x944], client[SCPD] = 2, 1000
    high, low = client.read_registers(0x948, 0x94C).words
    assert before_ns // 8 <= high << 32 | low <= client.device.clock.now_ns() // 8
    assert (client[0x940], client[SCPD], client.device.stream.settings.packet_delay_ns) == (125_000_000, 1000, 8000)


@pytest.mark.parametrize("origin", ["recorded", "plain", "zipped", "minimal"])
def test_the_features_describe_the_frames_though_the_capture_never_read_them(tape, connect, origin):
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w") as writer:
        writer.writestr("acme.xml", GATED_XML)
    given = {"plain": GATED_XML, "zipped": archive.getvalue()}.get(origin)
    if origin == "recorded":
        tape.xml(GATED_XML)
    tape.image(bytes(40 * 30), 40, 30)
    client = connect(xml_file=given)
    nodes = features_of(client)
    assert [nodes[name].value for name in ("Width", "Height", "PixelFormat", "PayloadSize")] == [40, 30, "Mono8", 1200]
    nodes["Width"].value = 40
    if origin != "minimal":
        assert read_xml_file(Port(client)) == (given or GATED_XML)


def test_a_size_that_the_client_set_after_streaming_gives_way_to_that_of_the_frames(tape, connect):
    tape.xml(GATED_XML)
    tape.image(bytes(40 * 30), 40, 30)
    tape.write(0x2000C, 640 << 16 | 480)
    tape.read(0x20014, 640 * 480)
    client = connect()
    assert (client[0x2000C], client[0x20014]) == (40 << 16 | 30, 640 * 480)


def test_of_several_devices_the_one_that_streams_is_cloned_unless_another_is_preferred(tape, caplog):
    tape.discovery(serial=b"idle")
    tape.read(0x30000, 1)
    tape.camera = "192.0.2.24"
    tape.discovery(serial=b"busy")
    tape.image(bytes(4), 2, 2)
    assert read_original(tape.save()).device.address == "192.0.2.24"
    assert "2 devices" in caplog.text
    assert read_original(tape.path, lambda device: device.discovery.serial == "idle").device.address == CAMERA


def test_what_cannot_be_cloned_gets_one_clear_line(tape, connect):
    tape.packet((CLIENT, 53), (CAMERA, 53), b"no camera")
    with pytest.raises(UserError, match="shows no GigE Vision device"):
        connect()
    tape.command(READREG, words(0), answer=None)
    with pytest.raises(UserError, match="nothing to clone"):
        connect()
    tape.discovery()
    with pytest.raises(UserError, match="not well-formed"):
        connect(xml_file=b"<RegisterDescription")


def test_a_damaged_recorded_xml_gives_way_to_a_minimal_one(tape, connect, caplog):
    tape.xml(GATED_XML[:-9])
    tape.image(bytes(4), 2, 2)
    assert features_of(connect())["Width"].value == 2
    assert "not well-formed" in caplog.text


def test_a_clone_is_ready_unless_the_capture_shows_otherwise(tape, connect):
    tape.xml(genicam('<Boolean Name="RcSystemReady"><pValue>Ready</pValue></Boolean>', register("Ready", 0x20000)))
    assert features_of(connect())["RcSystemReady"].value is True
    tape.read(0x20000, 0)
    assert features_of(connect())["RcSystemReady"].value is False

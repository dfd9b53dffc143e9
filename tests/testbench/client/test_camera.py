"""The control connection, with a puppet that shows what reached it and with real devices."""

import struct
import subprocess
import sys

import pytest

from gvsp_server.errors import UserError
from gvsp_server.testbench.client import Camera
from gvsp_server.testbench.client.errors import ConnectionLostError, RefusedError
from tests.genicam_xml.nodemap.rig import document, register
from tests.genicam_xml.nodemap.test_against_reference import compare
from tests.testbench.client.devices import BIG, CCP, MONO8, Puppet, aravis_camera
from tests.waiting import wait_until

LEVEL = 0xB000
READREG, WRITEREG, READMEM, WRITEMEM = 0x80, 0x82, 0x84, 0x86
NODES = register("IntReg", "Level", LEVEL, BIG) + register("StringReg", "Odd", LEVEL + 7, length=3)


@pytest.fixture
def puppet():
    with Puppet(NODES) as puppet:
        yield puppet


@pytest.fixture
def camera(puppet):
    with Camera.open(puppet.address) as camera:
        yield camera


def test_control_is_taken_for_the_first_write_and_given_back_at_the_end(puppet):
    with Camera.open(puppet.address) as camera:
        assert (camera["Level"], puppet.word(CCP)) == (0, 0)
        camera["Level"] = 5
        assert (puppet.word(LEVEL), puppet.word(CCP)) == (5, 2)
    assert puppet.word(CCP) == 0


def test_of_an_address_beyond_32_bits_the_low_ones_count():
    with Puppet(register("IntReg", "File", 0xFFFF_D000_0000, BIG)) as puppet, Camera.open(puppet.address) as camera:
        camera["File"] = 7
        assert (camera["File"], puppet.word(0xD000_0000)) == (7, 7)


def test_ctrl_c_restores_settings_and_releases_the_device(puppet):
    with pytest.raises(KeyboardInterrupt), Camera.open(puppet.address) as camera, camera.temporarily("Level", 5):
        assert puppet.word(LEVEL) == 5
        raise KeyboardInterrupt
    assert (puppet.word(LEVEL), puppet.word(CCP)) == (0, 0)


def test_a_script_that_forgets_to_close_releases_the_device_at_exit(puppet):
    script = f"from gvsp_server.testbench.client import Camera; Camera.open({puppet.address!r})['Level'] = 5"
    subprocess.run([sys.executable, "-c", script], check=True)
    assert (puppet.word(LEVEL), puppet.word(CCP)) == (5, 0)


def test_the_heartbeat_goes_on_by_itself_and_notices_lost_control(puppet, camera):
    camera["Level"] = 5
    puppet.reads.clear()
    wait_until(lambda: puppet.reads.count(CCP) >= 2)
    puppet.write(CCP, bytes(4))
    with pytest.raises(ConnectionLostError, match="lost control"):
        wait_until(lambda: camera["Level"] != 5)


def test_pending_acks_are_allowed_while_we_have_control(puppet):
    puppet.write(0x0934, (0x20).to_bytes(4))
    with Camera.open(puppet.address) as camera:
        camera["Level"] = 5
        assert puppet.word(0x0954) == 0x2
        puppet.write(0x0954, (0x8_0002).to_bytes(4))
    assert puppet.word(0x0954) == 0x8_0000


def with_status(ack, status):
    return struct.pack(">H2sH2s", status, ack[2:4], 0, ack[6:8])


MISCHIEF = {
    "lost": lambda ack: [],
    "busy": lambda ack: [with_status(ack, 0x8007)],
    "pending": lambda ack: [struct.pack(">HHH2s2xH", 0, 0x89, 4, ack[6:8], 500), ack],
    "stale": lambda ack: [ack[:6] + b"\xff\xff" + ack[8:12] + b"\xff" * 4, ack],
}


@pytest.mark.parametrize("fault", MISCHIEF)
def test_a_read_survives_an_acknowledge_that_is(fault, puppet, camera):
    puppet.write(LEVEL, (9).to_bytes(4))
    faults = [MISCHIEF[fault]]
    puppet.mischief = lambda ack: faults.pop()(ack) if faults else [ack]
    assert camera["Level"] == 9
    assert not faults


@pytest.mark.parametrize(
    ("mischief", "message"),
    [
        (lambda ack: [with_status(ack, 0x8003)], "^Level: .* refused READMEM at 0xB000 with INVALID_ADDRESS"),
        (lambda ack: [ack[:10]], "with 2 bytes instead of 8"),
        (lambda ack: [], "no answer from 127.0.0.1"),
    ],
)
def test_a_failed_read_says_what_the_device_did(puppet, camera, mischief, message):
    puppet.mischief = mischief
    with pytest.raises(UserError, match=message):
        camera["Level"]


def test_bytes_between_word_boundaries_are_written_without_touching_their_neighbours(puppet, camera):
    puppet.write(LEVEL + 4, b"........")
    camera["Odd"] = "abc"
    assert (puppet.read(LEVEL + 4, 8), camera["Odd"]) == (b"...abc..", "abc")


@pytest.mark.parametrize(("minor", "capability", "code"), [(1, 2, WRITEMEM), (1, 0, WRITEREG), (0, 2, WRITEREG)])
def test_words_are_written_as_the_schema_and_the_devices_capability_demand(minor, capability, code):
    xml = document(NODES).replace(b'SchemaMinorVersion="1"', b'SchemaMinorVersion="%d"' % minor)
    with Puppet(xml=xml) as puppet, Camera.open(puppet.address) as camera:
        puppet.write(0x0934, capability.to_bytes(4))
        camera.control.take()
        puppet.commands.clear()
        camera["Level"] = 5
        assert set(puppet.commands) - {READREG} == {code}


@pytest.mark.parametrize("address", ["", "camera", "127.0.0", "127.0.0.1:", "127.0.0.1:0", "127.0.0.1:70000"])
def test_a_malformed_address_is_refused(address):
    with pytest.raises(UserError, match="is no device address"):
        Camera.open(address)


def test_a_second_application_may_read_but_is_told_who_has_control(serve):
    address = serve("--source", "pattern").address
    with Camera.open(address) as first, Camera.open(address) as second:
        first["Gain"] = 3
        assert second["Gain"] == 3
        with pytest.raises(RefusedError, match=r"an application on 127\.0\.0\.1 controls"):
            second["Gain"] = 4
        first.close()
        second["Gain"] = 4
        assert second["Gain"] == 4


def test_the_xml_of_aravis_is_fetched_and_behaves_as_in_the_reference(tool, private_network):
    with aravis_camera(tool, private_network) as address, Camera.open(address) as camera:
        assert (camera["DeviceVendorName"], camera["Width"]) == ("Aravis", 512)
    values, accepted = compare(camera.xml_file, (MONO8,), seed=0, writes=200)
    assert values > 150 and accepted > 50


def test_after_a_command_that_stays_pending_no_other_is_waited_for(puppet, camera, monkeypatch):
    def pending(ack):
        return [struct.pack(">HHH2s2xH", 0, 0x89, 4, ack[6:8], 0xFFFF)]

    monkeypatch.setattr("gvsp_server.testbench.client.transaction.MAX_PENDING_READ_S", 0)
    monkeypatch.setattr("gvsp_server.testbench.client.transaction.MAX_PENDING_S", 3600)
    monkeypatch.setattr("gvsp_server.testbench.client.transaction.ACK_TIMEOUT_S", 0.02)
    monkeypatch.setattr("gvsp_server.testbench.client.transaction.TRANSMISSIONS", 1000)
    puppet.mischief = pending
    for command in (lambda: camera["Level"], lambda: camera.control.channel.write_register(LEVEL, 1)):
        with pytest.raises(ConnectionLostError, match="asks for more time"):
            command()


def test_an_xml_that_trickles_in_is_given_up(monkeypatch):
    monkeypatch.setattr("gvsp_server.testbench.client.channel._PACE_KNOWN_S", 0)
    monkeypatch.setattr("gvsp_server.testbench.client.channel.MAX_READ_S", 1e-6)
    with Puppet(NODES) as puppet, pytest.raises(UserError, match=r"would take over .* to send"):
        Camera.open(puppet.address)


def test_arguments_of_another_type_are_taken_or_named(puppet, camera, tmp_path):
    (tmp_path / "a.xml").write_bytes(camera.xml_file)
    with Camera.open(puppet.address, str(tmp_path / "a.xml")) as other:
        assert other["Level"] == 0
    with pytest.raises(UserError, match="5 is no feature's name"):
        camera[5]
    with pytest.raises(UserError, match="None is no device address"):
        Camera.open(None)

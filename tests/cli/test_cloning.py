import subprocess
import sys

from gvsp_server.testbench.client import Camera, discover
from tests.testbench.captures.tape import Tape, genicam, register


def test_flags_pick_a_device_supply_its_xml_and_change_its_name(serve, tmp_path):
    tape, xml = Tape(tmp_path / "two.pcap"), tmp_path / "acme.xml"
    tape.discovery(serial=b"idle", mac="003053000001")
    tape.read(0x30000, 77)
    tape.camera = "192.0.2.24"
    tape.discovery(serial=b"busy")
    tape.image(bytes(4), 2, 2)
    xml.write_bytes(genicam(register("Gain", 0x30000)))
    address = serve("--clone", tape.save(), "--serial", "idle", "--xml", xml, "--model-name", "Twin").address
    (found,) = (device.identity for device in discover([address]))
    assert (found.vendor, found.model, found.serial, found.mac) == ("Acme", "Twin", "idle", "00:30:53:00:00:01")
    with Camera.open(address) as camera:
        assert camera["Gain"] == 77


def test_a_clone_takes_no_source(private_network):
    command = [sys.executable, "-m", "gvsp_server", "serve", "--clone", "any.pcap", "--source", "pattern"]
    ended = subprocess.run(command, capture_output=True, text=True)
    (line,) = ended.stderr.splitlines()
    assert ended.returncode == 2 and "leave out --source" in line

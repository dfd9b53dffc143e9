import subprocess
import sys

import cv2

from gvsp_server.cli import main
from gvsp_server.testbench.client import Camera, discover
from tests.testbench.captures.tape import MONO8, Tape, genicam, register, words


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


def test_grab_finds_the_image_in_a_clones_chunk_data(serve, tmp_path):
    tape, pixels = Tape(tmp_path / "chunks.pcap"), bytes(range(8))
    start = '<Command Name="Acquisition{0}"><pValue>Run</pValue><CommandValue>{1}</CommandValue></Command>'
    sizes = {"Width": 4, "Height": 2, "PixelFormat": MONO8}
    features = [register(name, 0x30000 + 4 * index) for index, name in enumerate([*sizes, "Run"])]
    tape.xml(genicam(*features, start.format("Start", 1), start.format("Stop", 2)))
    tape.read_memory(0x30000, words(*sizes.values()))
    chunks = words(77, 1, 4) + pixels + words(2, len(pixels))
    tape.block(words(4, 0, 1), [chunks + bytes(12)], words(4, len(chunks)))  # the packet is filled up
    assert main(["grab", serve("--clone", tape.save()).address, "--out", str(tmp_path)]) == 0
    assert cv2.imread(tmp_path / "image-0000.png", cv2.IMREAD_UNCHANGED).tolist() == [[0, 1, 2, 3], [4, 5, 6, 7]]

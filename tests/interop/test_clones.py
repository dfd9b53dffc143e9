"""Aravis against the clones of real cameras. What it should receive comes out of the captures by tshark."""

import subprocess
from itertools import pairwise

import pytest

from tools.aravis import AravisCamera

CAMERAS = {
    "basler-chunk-data.pcap": ("Basler", "acA1300-30gc", "21025233", "00:30:53:0f:a4:d1", "10", "20", "252"),
    "prosilica-small-frames.pcap": (
        *("Prosilica", "GC1380H (02-2142A)", "02-2142A-06241", "00:0f:31:01:a1:53"),
        *("20", "10", "200"),
    ),
}


def recorded_frames(tshark, path):
    """Each of these cameras' frames is one packet."""
    command = [tshark, "-r", path, "-Y", "gvsp.format == 3 && gvsp.blockid16 > 0", "-T", "fields", "-e", "udp.payload"]
    return [bytes.fromhex(line)[8:] for line in subprocess.check_output(command, text=True).split()]


@pytest.mark.parametrize("name", CAMERAS)
def test_aravis_opens_a_clone_in_the_lab_and_receives_the_recorded_bytes(name, shared_data, lab, tool, tmp_path):
    path, faster = shared_data / "captures" / name, tmp_path / "faster.pcap"
    expected = recorded_frames(tool("tshark"), path)
    assert len(set(expected)) == 9
    # The frames are a second apart. With all packets 5 ms apart, two rounds take less than that.
    subprocess.run([tool("editcap"), "-F", "pcap", "-S", "-0.005", path, faster], check=True)
    address = lab("--clone", faster).cameras[0].address
    with AravisCamera(address) as camera:
        vendor, model, serial = (camera.read(at, 16 if at == 0xD8 else 32) for at in (0x48, 0x68, 0xD8))
        identity = [text.partition(b"\0")[0].decode() for text in (vendor, model, serial)]
        sizes = map(camera.get, ("Width", "Height", "PayloadSize"))
        assert (*identity, camera.read(8, 8)[2:].hex(":"), *sizes) == CAMERAS[name]
        assert camera.get("PixelFormat") == "Mono8"
        camera.start()
        received = [each for each in (camera.receive() for _ in range(20)) if each]
    assert {each.data for each in received} == set(expected)
    assert all(each.data == expected[(each.block_id - 1) % 9] for each in received)
    assert all(earlier.timestamp_ns < later.timestamp_ns for earlier, later in pairwise(received))

"""`inspect`, and our client's reading of blocks, on the device's own recordings of third-party clients."""

from itertools import islice

import cv2
import numpy as np
import pytest

from gvsp_server.sources.pattern import expected_pair
from gvsp_server.testbench.captures.datagrams import read_datagrams
from gvsp_server.testbench.client.assembler import Assembler
from gvsp_server.testbench.client.image import described_images
from gvsp_server.testbench.lab.cameras import open_lab
from tests.interop.clients import Aravis, enable, images, pixels
from tests.testbench.captures.reports import assert_agrees_with_tshark, report


@pytest.mark.parametrize("client", ["aravis", "harvesters-baumer", "viva-genicam"])
def test_a_healthy_session_raises_no_alarm(pytestconfig, tool, client):
    ours = assert_agrees_with_tshark(tool("tshark"), pytestconfig.rootpath / "captures" / f"{client}.pcap.gz")
    assert ours["faults"] == []
    assert any(block["is_complete"] for block in ours["blocks"])


def images_by_our_client(capture):
    """By block id, from the packets that the recorded client got."""
    assembler = Assembler()
    packets = (
        each.payload for each in read_datagrams(capture) if 3956 not in (each.source.port, each.destination.port)
    )
    return {block.block_id: described_images(block) for packet in packets if (block := assembler.receive(packet, 0))}


def test_a_lossy_multi_part_session_gives_back_the_exact_images(private_network, tool, tmp_path):
    capture, folder = tmp_path / "lossy.pcap", tmp_path / "out"
    options = ["--source", "pattern", "--size", "320x240", "--record", str(capture)]
    options += ["--fault", "loss=0.02", "--fault", "seed=1"]
    tool("arv-tool-0.8")
    with open_lab(private_network, options) as lab, Aravis(lab.cameras[0].address) as camera:
        enable(camera, "Intensity", "IntensityCombined", "Disparity")
        camera.set("ArvGevSCCFGMultipart", True)
        camera.set("AcquisitionMultiPartMode", "SynchronizedComponents")
        camera.set("ChunkModeActive", True)
        camera.start()
        received = list(islice(images(camera), 10))
    blocks = {block["block_id"]: block for block in report(capture, "--extract", folder)["blocks"]}
    assert sum(blocks[buffer.block_id]["recovered_packets"] for buffer in received) > 10
    ours = images_by_our_client(capture)
    for buffer in received:
        *pngs, chunks = sorted(folder.glob(f"*-block{buffer.block_id}-part*"))
        saved = [cv2.imread(str(path), cv2.IMREAD_UNCHANGED) for path in pngs]
        assert [image.tolist() for image in saved] == [pixels(part).tolist() for part in buffer.parts[:3]]
        assert np.array_equal(saved[1], np.vstack(expected_pair(saved[0])))
        assert chunks.read_bytes() == buffer.parts[3].data
        for image, part in zip(ours[buffer.block_id], buffer.parts[:3], strict=True):
            assert (image.timestamp, image.pixel_format) == (buffer.timestamp_ns, part.pixel_format)
            assert np.array_equal(image.pixels, pixels(part))
    assert_agrees_with_tshark(tool("tshark"), capture)

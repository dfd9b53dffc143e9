"""Chunks and multi-part, as third parties read them."""

import numpy as np
import pytest
from genicam import genapi

from gvsp_server.sources.pattern import expected_pair
from tests.interop.clients import COMPONENTS, DISPARITY, component_of, enable, images, pixels, wait_for
from tests.interop.genapi import attached, parser_for
from tests.interop.wireshark import complaints, dissect, recording

IDS = dict(zip(COMPONENTS, (1, 0xFF01, 8, 6, 0xFF02), strict=True))
SIZES = dict(zip(COMPONENTS, [(322, 241), (322, 482), *[(161, 121)] * 3], strict=True))
FOCAL_FACTOR = 0.5 / np.tan(np.radians(61 / 2))
PATTERN = ("--source", "pattern", "--size", "322x241")


def configure(client, **features):
    for name, value in features.items():
        client.set(name, value)


def part_indices(nodes):
    indices = {}
    for component in COMPONENTS:
        nodes.ChunkComponentSelector.value = component
        indices[component] = nodes.ChunkPartIndex.value
    return indices


def test_the_reference_parser_reads_the_right_values_from_each_components_buffer(aravis):
    camera, nodes = aravis(*PATTERN), parser_for("160m", "pattern")
    enable(camera, *COMPONENTS)
    configure(camera, ChunkModeActive=True, ExposureAuto="Off", ExposureTime=2500, Gain=6, DepthMaxDepth=7.5)
    configure(camera, LineSelector="Out2", LineSource="ExposureActive", RcLineRatio=0.25)
    camera.start()
    for component in COMPONENTS:
        image = wait_for(camera, lambda image, component=component: component_of(image) == component)
        view_height = SIZES["Intensity" if component == "IntensityCombined" else component][1]
        with attached(nodes, image.data):
            assert part_indices(nodes) == {name: 0 if name == component else -1 for name in COMPONENTS}
            nodes.ChunkComponentSelector.value, nodes.ChunkLineSelector.value = component, "Out2"
            expected = {
                "ComponentID": component,
                "ComponentIDValue": IDS[component],
                "Width": SIZES[component][0],
                "Height": SIZES[component][1],
                "PixelFormat": image.pixel_format,
                "Timestamp": image.timestamp_ns,
                "OffsetX": 0,
                "OffsetY": 0,
                "Scan3dFocalLength": pytest.approx(FOCAL_FACTOR * image.width),
                "Scan3dPrincipalPointU": pytest.approx(image.width / 2),
                "Scan3dPrincipalPointV": pytest.approx(view_height / 2),
                "Scan3dBaseline": pytest.approx(0.16),
                "Scan3dCoordinateScale": 0.0625,
                "Scan3dCoordinateOffset": 0,
                "Scan3dInvalidDataFlag": True,
                "Scan3dInvalidDataValue": 0,
                "LineSource": "ExposureActive",
                "LineStatusAll": 0b10,
                "RcLineRatio": 0.25,
                "ExposureTime": 2500,
                "Gain": 6,
                "RcOut1Reduction": 0,
                "RcAutoExposureAdapting": False,
                "RcTest": True,
                "RcMinDepth": pytest.approx(max(0.1, FOCAL_FACTOR * 161 * 0.16 / 256)),
                "RcMaxDepth": 7.5,
            }
            assert {name: nodes.get_node(f"Chunk{name}").value for name in expected} == expected
            if component == "Intensity":
                assert nodes.ChunkRcBrightness.value == pytest.approx(pixels(image).mean() / 255, abs=0.02)
                assert 0 < nodes.ChunkRcNoise.value < 0.2


def test_a_chunk_that_is_switched_off_is_not_in_the_buffer(aravis):
    camera, nodes = aravis(*PATTERN), parser_for("160m", "pattern")
    configure(camera, ChunkModeActive=True, ChunkSelector="Gain", ChunkEnable=False)
    camera.start()
    with attached(nodes, next(images(camera)).data):
        assert (genapi.is_readable(nodes.ChunkGain), nodes.ChunkExposureTime.value) == (False, 5000)


@pytest.mark.one_camera
def test_any_client_streams_with_chunks_on_and_reads_them(any_client):
    client = any_client(*PATTERN)
    configure(client, ChunkModeActive=True, ExposureAuto="Off", ExposureTime=5000)
    client.start()
    image = next(images(client))
    assert np.array_equal(pixels(image), expected_pair(pixels(image))[0])
    assert int(client.chunk(image, "ChunkTimestamp")) == image.timestamp_ns


@pytest.mark.parametrize("with_chunks", [False, True])
@pytest.mark.parametrize("mode", ["SingleComponent", "SynchronizedComponents"])
@pytest.mark.one_camera
def test_multi_part_buffers_hold_the_right_parts_and_decode_cleanly(aravis, tool, tmp_path, mode, with_chunks):
    camera, nodes, capture = aravis(*PATTERN), parser_for("160m", "pattern"), tmp_path / "parts.pcapng"
    enable(camera, *COMPONENTS)
    configure(camera, ArvGevSCCFGMultipart=True, AcquisitionMultiPartMode=mode, ChunkModeActive=with_chunks)
    by_timestamp = {}
    with recording(tool("tshark"), capture):
        camera.start()
        for buffer in images(camera):
            found = by_timestamp.setdefault(buffer.timestamp_ns, {})
            parts = buffer.parts[: len(buffer.parts) - with_chunks]
            assert len(parts) == (1 if mode == "SingleComponent" else 5)
            found |= {part.component_id: part for part in parts}
            if with_chunks:
                places = {part.component_id: index for index, part in enumerate(parts)}
                with attached(nodes, buffer.data):
                    assert part_indices(nodes) == {name: places.get(IDS[name], -1) for name in COMPONENTS}
            if len(found) == 5:
                break
        camera.stop()
    assert {name: (found[IDS[name]].width, found[IDS[name]].height) for name in COMPONENTS} == SIZES
    left, right = expected_pair(pixels(found[IDS["Intensity"]]))
    assert np.array_equal(pixels(found[IDS["IntensityCombined"]]), np.vstack([left, right]))
    assert (found[8].pixel_format, np.median(pixels(found[8])) / 16) == (DISPARITY, pytest.approx(18, abs=0.3))
    assert complaints(tool("tshark"), capture, "10.77.0.2") == []
    assert set(dissect(tool("tshark"), capture, "gvsp.sizex", "gvsp.numparts")) == {str(len(parts) + with_chunks)}

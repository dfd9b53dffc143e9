"""Captures that ask for far more than their size."""

import tracemalloc

from genicam_xml.nodemap import Description
from gvsp_server.testbench.captures.clone import original
from gvsp_server.testbench.captures.device import Device
from gvsp_server.testbench.captures.inspection import extraction, naming
from gvsp_server.testbench.captures.inspection.feature_index import FeatureIndex
from gvsp_server.testbench.captures.memory import Memory
from gvsp_server.testbench.captures.session import Session
from gvsp_server.testbench.client.chunk_images import ChunkImages
from tests.gige.wire import READREG
from tests.testbench.captures.tape import Tape, image_leader, words
from tools.broken.descriptions import LEVEL, camera, node, register, zipped

SLOW = node("IntSwissKnife", "Slow", Formula="1+" * 15_000 + "1")


def devices_with(files):
    devices = {}
    for index, file in enumerate(files):
        device = devices[f"192.0.2.{index}"] = Device(f"192.0.2.{index}")
        device.memory.write(0x10_0000, file)
    return devices


def test_only_a_few_urls_are_followed():
    device = Device("192.0.2.1")
    for index in range(100):
        device.memory.write(0x10_0000 + 64 * index, b"Local:a.xml;800000;1000000")
    assert len(list(device.local_files())) == 8


def test_files_that_fail_count_towards_the_limit_too():
    devices = devices_with(zipped({"a.xml": b"<%d" % index}) for index in range(10))
    problems = list(naming.Dictionary(devices).problems.values())
    assert ["too many" in problem for problem in problems] == [False] * 8 + [True] * 2


def test_the_elements_of_all_files_share_one_limit(monkeypatch):
    monkeypatch.setattr(naming, "MAX_ELEMENTS_AND_ATTRIBUTES", 150)
    dictionary = naming.Dictionary(devices_with(camera("<a/>" * (50 + index)) for index in range(3)))
    assert (len(dictionary.indexes), len(dictionary.problems)) == (2, 1)


def test_zips_stay_packed_once_those_before_have_unpacked_to_too_much(tmp_path, monkeypatch):
    monkeypatch.setattr(extraction, "MAX_XML_BYTES", 1000)
    saver = extraction.Extraction(tmp_path, None)
    for device in devices_with([zipped({"a.xml": b" " * 5000})] * 3).values():
        saver.save_xml(device)
    assert sorted(path.suffix for path in tmp_path.iterdir()) == [".xml", ".xml", ".zip"]


def test_an_xml_that_is_slow_for_each_access_gives_names_alone():
    converter = node("IntConverter", "Gain", '<pVariable Name="S">Slow</pVariable>', pValue="Raw", FormulaFrom="TO*S")
    memory = Memory()
    memory.write(LEVEL, words(1))
    index = FeatureIndex(Description.parse(camera(register("IntReg", "Raw") + converter + SLOW)), memory)
    assert index.describe(LEVEL, memory, is_write=False) == [("Gain", None)]


def test_an_xml_that_is_slow_for_each_block_finds_no_image():
    chunk = b"abcdefgh" + words(1, 8)
    for nodes, is_found in (("", True), (SLOW.replace("Slow", "ChunkHeight"), False)):
        finder = ChunkImages(Description.parse(camera(nodes + node("Integer", "Height", Value=1))), None)
        assert bool(finder.find(chunk, b"")) == is_found


def test_long_lists_of_registers_are_not_kept_unfolded(tmp_path):
    tape = Tape(tmp_path / "a.pcap")
    for _ in range(10):
        tape.command(READREG, bytes(4000), answer=None)
    exchanges = list(Session(tape.save()).records())
    tracemalloc.start()
    try:
        exchanges = [type(each)(each.command) for each in exchanges]
        assert sum(len(exchange.accesses) for exchange in exchanges) == 10_000
        assert tracemalloc.get_traced_memory()[0] < 300_000
    finally:
        tracemalloc.stop()


def test_a_clone_counts_leaders_and_trailers_towards_its_limit(tmp_path, monkeypatch):
    monkeypatch.setattr(original, "MAX_FRAME_BYTES", 30_000)
    tape = Tape(tmp_path / "a.pcap")
    tape.open_stream()
    for timestamp in range(1, 6):
        tape.block(image_leader(1, 1, timestamp) + bytes(10_000), [b"a"], words(1, 1))
    assert len(original.read_original(tape.save()).frames) == 2

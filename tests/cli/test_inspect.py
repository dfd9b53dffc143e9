"""`inspect` on real cameras' captures, and on bad input."""

import random
import shutil
import subprocess

import cv2
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gvsp_server.cli import main
from tests.interop.wireshark import dissect
from tests.testbench.captures.inspection.test_story import XML
from tests.testbench.captures.reports import assert_agrees_with_tshark, report, told
from tests.testbench.captures.tape import CAMERA, CLIENT, STREAM_PORT, Tape, words

BASLER, PROSILICA = "basler-chunk-data.pcap", "prosilica-small-frames.pcap"


@pytest.mark.parametrize(("name", "blocks"), [(BASLER, 9), (PROSILICA, 9), ("gvcp-samples.pcapng", 0)])
def test_commands_and_blocks_agree_with_tshark(shared_data, tool, name, blocks):
    ours = assert_agrees_with_tshark(tool("tshark"), shared_data / "captures" / name)
    assert [block["is_complete"] for block in ours["blocks"]] == [True] * blocks
    assert not blocks or ours["faults"] == ours["notes"] == []


@pytest.mark.parametrize(("name", "shape"), [(BASLER, (20, 10)), (PROSILICA, (10, 20))])
def test_the_extracted_images_hold_the_bytes_that_tshark_shows(shared_data, tool, tmp_path, name, shape):
    capture = shared_data / "captures" / name
    told(capture, "--extract", tmp_path)
    images = [cv2.imread(str(path), cv2.IMREAD_UNCHANGED) for path in sorted(tmp_path.glob("*.png"))]
    shown = dissect(tool("tshark"), capture, "gvsp.packetid24 == 1 && gvsp.blockid16 > 0", "udp.payload")
    assert [(image.shape, image.tobytes()) for image in images] == [(shape, bytes.fromhex(row)[8:208]) for row in shown]
    assert [path.stat().st_size for path in tmp_path.glob("*.xml")] == [664_624] * (name == BASLER)


def test_the_baslers_own_xml_names_its_commands(shared_data):
    text = told(shared_data / "captures" / BASLER)
    for words_ in ("write Width = 10", "write AcquisitionFrameRateAbs = 1 Hz", "TriggerMode[FrameStart] = Off"):
        assert words_ in text


def test_a_capture_that_is_cut_short_or_snapped_says_so_and_blames_nobody(shared_data, tool, tmp_path):
    whole, cut = shared_data / "captures" / PROSILICA, tmp_path / "cut"
    cut.write_bytes(whole.read_bytes()[:-2500])
    assert "Warning: the file is cut short" in told(cut, "--strict")
    subprocess.run([tool("editcap"), "-s", "96", whole, cut], check=True)
    snapped = report(cut, "--extract", tmp_path / "out")
    assert (snapped["faults"], snapped["streams"][-1]["complete_blocks"]) == ([], 9)
    assert snapped["extracted"]["skipped_blocks"] == 9 and "snap length" in snapped["capture"]["warnings"][0]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["text"], "text is no pcap or pcapng capture"),
        (["absent"], "cannot read absent: No such file"),
        (["."], "Is a directory"),
        (["stub"], "cut short"),
        (["tape", "--xml", "text"], "not well-formed"),
        (["tape", "--extract", "text"], "cannot make the folder text"),
    ],
)
def test_bad_input_gets_one_line(tmp_path, monkeypatch, capsys, arguments, cause):
    monkeypatch.chdir(tmp_path)
    (tape := Tape(tmp_path / "tape")).xml(XML)
    (tmp_path / "stub").write_bytes(tape.save().read_bytes()[:10])
    (tmp_path / "text").write_text("Dear reader,\n")
    assert main(["inspect", *arguments]) == 2
    output, error = capsys.readouterr()
    assert (output, error.count("\n"), cause in error) == ("", 1, True)


def test_a_capture_of_other_traffic_says_so(tmp_path):
    (tape := Tape(tmp_path / "tape")).packet((CLIENT, 53), (CAMERA, 53), b"no camera here")
    assert told(tape.save()).endswith("There is no GigE Vision traffic in it.\n")


@settings(max_examples=40)
@given(st.integers(0, 1 << 32))
def test_no_damage_to_the_packets_ends_in_a_traceback(tmp_path_factory, seed):
    folder, chance = tmp_path_factory.getbasetemp() / "damaged", random.Random(seed)
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir()
    tape = Tape(folder / "tape")
    tape.xml(XML)
    send = tape.packet

    def damaging(source, destination, payload):
        payload = bytearray(payload[: chance.randrange(len(payload))] if chance.random() < 0.1 else payload)
        while payload and chance.random() < 0.3:
            payload[chance.randrange(min(len(payload), 60))] = chance.choice([0, 1, 4, 7, 0x80, 0xFF])
        send(source, destination, bytes(payload))

    tape.packet = damaging
    for _ in range(3):
        tape.discovery()
        tape.open_stream()
        tape.write(0xA000, 1, 0xA014, 2, 0xA028, 1, 0xD04, STREAM_PORT)
        tape.write_memory(0xE8, b"name")
        for code in (0x04, 0x40, 0xC0, 0xC2, 0x100):
            tape.command(code, chance.randbytes(56), flags=chance.choice([1, 0x11, 0x81]))
        tape.image(bytes(2000), 100, 20, extended=chance.random() < 0.5)
        for kind, data_format in [(4, 3), (5, 3), (9, 6), (10, 7), (11, 8)]:
            tape.block(words(kind) + chance.randbytes(104), [bytes(40)] * 2, words(kind, 0, 8), data_format=data_format)
    assert report(tape.save(), "--extract", folder)["commands"]
    assert "\nStory\n" in told(tape.path, "--all")

import io
import random
import struct
import zipfile

import cv2
import numpy as np
import pytest

from tests.testbench.captures.reports import report, told
from tests.testbench.captures.tape import CAMERA, genicam, image_leader, words

DATA = random.Random(4).randbytes(48)


def extract(tape):
    """By what follows the device and the packet number in their names."""
    told(tape.save(), "--extract", folder := tape.path.with_name("out"))
    return {path.name.split("-", 2)[-1]: path.read_bytes() for path in sorted(folder.iterdir())}


def pixels(png):
    return cv2.imdecode(np.frombuffer(png, np.uint8), cv2.IMREAD_UNCHANGED)


def test_known_formats_become_png_and_all_else_stays_raw(tape):
    tape.block(image_leader(6, 4, 1, 0x01100007), [DATA], words(1, 4))
    tape.block(image_leader(4, 4, 2, 0x02180014), [DATA], words(1, 4))
    tape.block(image_leader(10, 4, 3)[:-4] + struct.pack(">HH", 2, 0), [DATA], words(1, 4))
    tape.block(image_leader(8, 6, 4, 0x81081234), [DATA], words(1, 6))
    tape.block(struct.pack(">2xHQ", 0x8123, 5), [DATA], words(0x8123))
    tape.block(b"\0\0\x40\1" + image_leader(8, 5, 6)[4:], [DATA], words(0x4001, 5))
    tape.block(image_leader(0xFFFF_FFFF, 0xFFFF_FFFF, 7), [DATA], words(1, 0))
    zones = [words(2 << 16, 24) + DATA[24:], words(0, 0) + DATA[:24]]
    tape.block(struct.pack(">2xHQ4x", 9, 8) + image_leader(8, 6, 0)[12:], zones, words(9, 6), data_format=6)
    tape.image(bytes(3000), 100, 30, lost=2)
    files = extract(tape)
    assert pixels(files.pop("block1.png")).astype("<u2").tobytes() == DATA
    assert pixels(files.pop("block2.png"))[..., ::-1].tobytes() == DATA
    assert np.array_equal(pixels(files.pop("block3.png")), np.frombuffer(DATA, np.uint8).reshape(4, 12)[:, :10])
    assert pixels(files.pop("block6.png")).tobytes() + files.pop("block6-chunks.raw") == DATA
    assert pixels(files.pop("block8.png")).tobytes() == DATA
    raw = ("block4-0x81081234-8x6.raw", "block5.raw", "block7-Mono8-4294967295x4294967295.raw")
    assert files == dict.fromkeys(raw, DATA)


def test_a_mosaic_is_kept_beside_its_interpolation(tape):
    tape.block(image_leader(8, 6, 1, 0x01080009), [DATA], words(1, 6))
    files = extract(tape)
    assert pixels(files.pop("block1.png")).shape == (6, 8, 3)
    assert files == {"block1-BayerRG8-8x6.raw": DATA}


@pytest.mark.parametrize("name", ["../../evil.xml", "/etc/evil.XML", "..\\..\\evil.zip"])
def test_the_name_in_a_url_leads_nowhere(tape, name):
    tape.read_memory(0x200, f"Local:{name};800000;{len(genicam()):x}\0".encode())
    tape.read_memory(0x800000, genicam())
    assert extract(tape) == {"evil.xml": genicam()}


def test_a_zip_bomb_is_saved_as_it_is_and_not_unpacked(tape):
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("a.xml", b" " * (17 << 20))
    tape.xml(file.getvalue())
    assert extract(tape) == {"acme.zip": file.getvalue()}
    assert "16 MiB" in report(tape.path)["devices"][0]["xml"]["problem"]


def test_nothing_is_overwritten_not_even_through_a_link(tape, tmp_path, capsys):
    tape.xml(genicam())
    (tmp_path / f"{CAMERA}-acme.xml").symlink_to(tmp_path / "elsewhere")
    told(tape.save(), "--extract", tmp_path, exit_code=2)
    assert "is not overwritten" in capsys.readouterr().err
    assert not (tmp_path / "elsewhere").exists()

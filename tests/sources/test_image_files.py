import struct
import zlib

import cv2
import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from PIL import Image

from gvsp_server.errors import UserError
from gvsp_server.sources.image_files import read_image, read_pair
from tests.sources.samples import noise, refusal, write, write_flat, write_image


def png_chunk(kind, body):
    return struct.pack(">I", len(body)) + kind + body + struct.pack(">I", zlib.crc32(kind + body))


@pytest.mark.parametrize("name", ["a.png", "A.TIFF", "a.bmp", "a.pnm", "a.webp", "é ü 图.png"])
def test_lossless_files_come_out_exactly_and_in_rgb_order(tmp_path, name):
    rgb = noise(20, 30, 3)
    Image.fromarray(rgb).save(tmp_path / name, lossless=True)
    assert np.array_equal(read_image(tmp_path / name, colour=True), rgb)


@pytest.mark.parametrize(("mode", "name"), [("RGB", "a.jpg"), ("CMYK", "a.jpg"), ("RGBA", "a.png"), ("P", "a.png")])
def test_colour_of_any_kind_becomes_rgb_or_its_luma(tmp_path, mode, name):
    Image.new("RGB", (16, 16), (255, 102, 0)).convert(mode).save(tmp_path / name, quality=100)
    assert np.allclose(read_image(tmp_path / name, colour=True), (255, 102, 0), atol=2)
    assert np.allclose(read_image(tmp_path / name, colour=False), 0.299 * 255 + 0.587 * 102, atol=2)


@pytest.mark.parametrize(("mode", "name"), [("L", "a.jpg"), ("L", "a.pgm"), ("LA", "a.png")])
def test_grey_fills_all_three_channels_of_a_colour_head(tmp_path, mode, name):
    Image.new("L", (20, 16), 77).convert(mode).save(tmp_path / name, quality=100)
    assert np.array_equal(read_image(tmp_path / name, colour=True), np.full((16, 20, 3), 77))
    assert np.array_equal(read_image(tmp_path / name, colour=False), np.full((16, 20), 77))


@pytest.mark.parametrize("bits", [8, 10, 12, 14, 16])
@pytest.mark.parametrize(("name", "shape"), [("a.png", (20, 30)), ("a.png", (20, 30, 3)), ("a.tif", (20, 30, 3))])
def test_a_16_bit_file_keeps_the_upper_8_of_the_bits_in_use(tmp_path, bits, name, shape):
    upper = noise(*shape)
    write_image(tmp_path / name, upper.astype(np.uint16) * 2 ** (bits - 8) + (2 ** (bits - 8) - 1))
    colour = len(shape) == 3
    assert np.array_equal(read_image(tmp_path / name, colour=colour), upper[..., ::-1] if colour else upper)


def test_both_images_of_a_pair_are_scaled_alike(tmp_path):
    write_flat(tmp_path, {"l.png": 800, "r.png": 3200}, dtype=np.uint16)
    left, right = read_pair(tmp_path / "l.png", tmp_path / "r.png", colour=False)
    assert (left[0, 0], right[0, 0]) == (50, 200)


def test_a_pair_of_two_sizes_is_refused(tmp_path):
    left, right = write_image(tmp_path / "l.png", noise(20, 30)), write_image(tmp_path / "r.png", noise(20, 31))
    assert f"{right}: is 31 x 20, but {left} is 30 x 20" in refusal(read_pair, left, right, colour=False)


@pytest.mark.parametrize("side", [15, 4097, 10_000, 60_000])
def test_a_size_out_of_range_is_refused_from_the_header_alone(tmp_path, recwarn, side):
    header = png_chunk(b"IHDR", struct.pack(">IIBBBBB", side, side, 8, 0, 0, 0, 0))
    for name, content in (("a.png", b"\x89PNG\r\n\x1a\n" + header), ("a.pgm", f"P5 {side} {side} 255\n")):
        assert "16 to 4096 pixels a side" in refusal(read_image, write(tmp_path / name, content), colour=False)
    assert not recwarn


def test_floating_point_samples_are_refused(tmp_path):
    path = write_image(tmp_path / "a.tif", np.ones((16, 16), np.float32))
    assert "float32" in refusal(read_image, path, colour=False)


def test_a_missing_file_is_named(tmp_path):
    assert "a.png: cannot be read (No such file" in refusal(read_image, tmp_path / "a.png", colour=False)


@pytest.mark.parametrize("suffix", [".png", ".jpg", ".tif", ".bmp", ".ppm", ".webp"])
@pytest.mark.parametrize("kept", [0, 0.5])
def test_a_file_cut_short_is_refused_and_nothing_is_printed(tmp_path, capfd, suffix, kept):
    data = cv2.imencode(suffix, noise(32, 32, 3))[1].tobytes()
    path = write(tmp_path / f"a{suffix}", data[: int(len(data) * kept)])
    assert f"{path}: is damaged" in refusal(read_image, path, colour=True)
    assert capfd.readouterr() == ("", "")


def test_harmless_flaws_that_libpng_and_libjpeg_warn_about_print_nothing(tmp_path, capfd):
    png, jpeg = (cv2.imencode(suffix, np.full((16, 16), 90, np.uint8))[1].tobytes() for suffix in (".png", ".jpg"))
    bad_profile = write(tmp_path / "a.png", png[:33] + png_chunk(b"iCCP", b"x\0\0nonsense") + png[33:])
    stray_bytes = write(tmp_path / "a.jpg", jpeg[:-2] + b"stray" * 20 + jpeg[-2:])
    assert [read_image(path, colour=False)[0, 0] for path in (bad_profile, stray_bytes)] == [90, 90]
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize("suffix", [".png", ".jpg", ".tif", ".bmp", ".ppm", ".webp"])
def test_random_damage_gives_an_image_or_a_refusal_and_prints_nothing(tmp_path, capfd, suffix):
    intact = cv2.imencode(suffix, noise(16, 16, 3, top=4))[1].tobytes()

    @settings(max_examples=60)
    @example({37: ord("i")})  # In the PNG, this renames the chunk that holds the pixels.
    @given(st.dictionaries(st.integers(0, len(intact) - 1), st.integers(0, 255), min_size=1, max_size=4))
    def check(damage):
        path = write(tmp_path / f"a{suffix}", bytes(damage.get(index, byte) for index, byte in enumerate(intact)))
        try:
            assert read_image(path, colour=True).shape[2] == 3
        except UserError as error:
            assert str(error).startswith(f"{path}: ")

    check()
    assert capfd.readouterr() == ("", "")

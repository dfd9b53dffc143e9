import numpy as np
import pytest
from harvesters.util.pfnc import dict_by_ints, dict_by_names

from gvsp_server.testbench.client.assembler import Assembler
from gvsp_server.testbench.client.encodings import ENCODINGS
from gvsp_server.testbench.client.image import Image, UndecodableError
from tests.testbench.client.devices import image_packets


def received(data, width, height, pixel_format="Mono8", **more):
    assembler = Assembler()
    packets = image_packets(1, data, width, height, dict_by_names[pixel_format], **more)
    block = [assembler.receive(packet, 0) for packet in packets][-1]
    return Image.from_block(block, block.leader)


def test_every_code_has_the_name_that_the_naming_convention_gives_it():
    standard = {code: encoding.name for code, encoding in ENCODINGS.items() if code < 0x8000_0000}
    assert standard == {code: dict_by_ints[code] for code in standard}


@pytest.mark.parametrize(
    ("pixel_format", "data", "pixels"),
    [
        ("Mono8", "01fe", [1, 254]),
        ("Mono10", "ff03 0100", [1023, 1]),
        ("Mono12", "bc0a 2301", [0xABC, 0x123]),
        ("Mono16", "3412 ffff", [0x1234, 0xFFFF]),
        ("Mono12Packed", "ab3c12 45f6", [0xABC, 0x123, 0x456]),
        ("Mono10Packed", "ff1301", [1023, 5]),
        ("Mono10p", "ff07 3080 0055 01", [1023, 1, 3, 2, 0x155]),
        ("Mono12p", "bc3a12 5604", [0xABC, 0x123, 0x456]),
        ("RGB12", "0100 0200 ff0f", [[1, 2, 4095]]),
        ("YUV422_8", "4c554cff", [[254, 0, 0]] * 2),
        ("YUV422_8_UYVY", "554cff4c", [[254, 0, 0]] * 2),
        ("YUV411_8_UYYVYY", "800a14 801e28", [[10] * 3, [20] * 3, [30] * 3, [40] * 3]),
        ("RGB8", "010203", [[1, 2, 3]]),
        ("BGR8", "010203", [[3, 2, 1]]),
        ("BGRa8", "010203ff", [[3, 2, 1]]),
        ("YCbCr411_8", "0a1480 1e2880", [[10] * 3, [20] * 3, [30] * 3, [40] * 3]),
    ],
)
def test_bytes_become_grey_or_rgb_pixels(pixel_format, data, pixels):
    assert received(bytes.fromhex(data), len(pixels), 1, pixel_format).pixels.tolist() == [pixels]


@pytest.mark.parametrize("cell", ["RGGB", "GRBG", "GBRG", "BGGR"])
@pytest.mark.parametrize(("bits", "dtype"), [(8, "u1"), (12, "<u2")])
def test_a_bayer_mosaic_of_one_colour_gives_that_colour(cell, bits, dtype):
    orange = {"R": 250, "G": 120, "B": 10}
    mosaic = np.tile(np.array([orange[letter] for letter in cell], dtype).reshape(2, 2), (4, 4))
    assert (received(mosaic.tobytes(), 8, 8, f"Bayer{cell[:2]}{bits}").pixels == [250, 120, 10]).all()


@pytest.mark.parametrize(("suffix", "rows"), [("12Packed", ("0f8a07", "07a800")), ("12p", ("fa8007", "78a000"))])
def test_a_packed_mosaic_is_unpacked_first(suffix, rows):
    mosaic = bytes.fromhex("".join(row * 4 for row in rows) * 4)
    assert (received(mosaic, 8, 8, f"BayerRG{suffix}").pixels == [250, 120, 10]).all()


def test_row_padding_and_trailing_chunks_are_left_out():
    assert received(b"ab..cd..chunks", 2, 2, padding_x=2, payload_type=0x4001).data == b"abcd"


def test_an_image_that_the_device_ended_early_has_the_rows_that_were_sent():
    assert received(b"abcd", 2, 100, rows_sent=2).pixels.shape == (2, 2)


@pytest.mark.parametrize(("width", "height"), [(2, 3), (0, 5)])
def test_a_block_without_the_promised_pixels_is_no_image(width, height):
    assert received(b"abcd", width, height) is None


@pytest.mark.parametrize(
    ("pixel_format", "reason"), [("Coord3D_C32f", "no decoder"), ("YCbCr411_8", "cannot be 2 x 1")]
)
def test_what_cannot_be_decoded_says_why(pixel_format, reason):
    with pytest.raises(UndecodableError, match=reason):
        _ = received(bytes(8), 2, 1, pixel_format).pixels


def test_an_image_too_wide_for_a_png_says_so_and_nothing_else(capfd):
    with pytest.raises(UndecodableError, match="a PNG cannot be 1000001 x 1"):
        Image(1, 0, dict_by_names["Mono8"], 1_000_001, 1, bytes(1_000_001)).to_png()
    assert capfd.readouterr() == ("", "")

"""Receives one Mono8 image with Aravis, and saves it as a PGM file.

It needs Debian's gir1.2-aravis-0.8 and python3-gi, and so Debian's own Python:

    /usr/bin/python3 examples/aravis_grab.py 127.0.0.1 frame.pgm
"""

import sys
from pathlib import Path

import gi

gi.require_version("Aravis", "0.8")
from gi.repository import Aravis  # noqa: E402

TIMEOUT_US = 30_000_000

address, path = sys.argv[1:]
camera = Aravis.Camera.new(address)
camera.gv_set_stream_options(Aravis.GvStreamOption.PACKET_SOCKET_DISABLED)  # that socket misses a host's own traffic
camera.set_pixel_format_from_string("Mono8")

stream = camera.create_stream(None, None)
for _ in range(8):
    stream.push_buffer(Aravis.Buffer.new_allocate(camera.get_payload()))

camera.start_acquisition()
while (buffer := stream.timeout_pop_buffer(TIMEOUT_US)) and buffer.get_status() != Aravis.BufferStatus.SUCCESS:
    stream.push_buffer(buffer)
camera.stop_acquisition()
if not buffer:
    sys.exit("no image came")

width, height = buffer.get_image_width(), buffer.get_image_height()
Path(path).write_bytes(f"P5 {width} {height} 255\n".encode() + buffer.get_data()[: width * height])
print(f"{path}: {width} x {height} from {camera.get_model_name()}")

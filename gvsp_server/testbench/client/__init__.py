"""A client for any GigE Vision device.

with Camera.open("10.77.0.2") as camera:
    camera["Gain"] = 3
    for image in camera.stream():
        print(image.timestamp, image.pixels.mean())
"""

from gvsp_server.testbench.client.camera import Camera
from gvsp_server.testbench.client.discovery import Discovered, discover
from gvsp_server.testbench.client.image import Image
from gvsp_server.testbench.client.stream import Stream

__all__ = ["Camera", "Discovered", "Image", "Stream", "discover"]

"""Serves a moving ramp from NumPy, with a feature that lets clients set its speed. Ctrl-C stops it.

While it runs: gvsp-server features 127.0.0.1 Speed=8, and gvsp-server grab 127.0.0.1 --out frames
"""

import numpy as np

from gvsp_server import Feature, ImageCamera

speed = Feature("Speed", 1, range=(0, 100), unit="px", on_change=lambda new: print("Speed is", new, flush=True))
image = np.add.outer(np.arange(480), np.arange(512)).astype(np.uint8)


def next_frame():
    image[:] = np.roll(image, speed.value, axis=1)
    return image


with ImageCamera(next_frame, fps=30, features=[speed]) as camera:
    print("serving at", camera.address, flush=True)
    try:
        camera.wait()
    except KeyboardInterrupt:
        print("stopped")

import numpy as np

from gvsp_server.testbench.client import Camera as Client

PATIENCE_S = 30


def noise(*shape, dtype=np.uint8, seed=0, below=None):
    return np.random.default_rng(seed).integers(0, below or np.iinfo(dtype).max + 1, shape or (48, 64), dtype)


def numbered(number, shape=(48, 64)):
    return np.full(shape, number, np.uint8)


def grab(camera, **settings):
    """One image, through our own client."""
    with Client.open(camera.address) as client:
        for name, value in settings.items():
            client[name] = value
        return client.stream(timeout_s=PATIENCE_S).next_image()


def numbers(stream, count):
    return [int(stream.next_image(PATIENCE_S).pixels[0, 0]) for _ in range(count)]

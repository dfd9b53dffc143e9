from contextlib import ExitStack

import pytest

from tests.sensor.rig import Viewer, make_sensor


@pytest.fixture
def running():
    """Runs a sensor's stages, fast, and returns it with a viewer of its frames or of its depth."""
    with ExitStack() as stack:

        def run(source, model="160m", *, depth=False, max_fps=200.0):
            sensor, viewer = make_sensor(model, source, max_fps=max_fps), Viewer()
            (sensor.matching if depth else sensor.camera).consumers.append(viewer)
            if depth:
                sensor.matching.stage.start()
                stack.callback(sensor.matching.close)
                sensor.matching.stage.wait_until_prepared()
            sensor.camera.stage.start()
            stack.callback(sensor.camera.stage.stop)
            return sensor, viewer

        yield run

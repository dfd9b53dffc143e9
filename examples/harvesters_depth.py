"""Receives all five components of one exposure with Harvesters, and prints the distance at the image's centre.

Point GENICAM_GENTL64_PATH at a GigE Vision producer, then: gvsp-server lab -- python examples/harvesters_depth.py
"""

import os
from pathlib import Path

from harvesters.core import Harvester
from harvesters.util import pfnc

ERROR8 = 0x81080001
pfnc.dict_by_ints[ERROR8] = "Mono8"  # Harvesters has no entry for this format, whose pixels are plain bytes

DEPTH_FORMATS = {0x011000B8: "Disparity", 0x010800C6: "Confidence", ERROR8: "Error"}


def component_name(image):
    camera_image = "IntensityCombined" if image.height > image.width else "Intensity"
    return DEPTH_FORMATS.get(image.data_format_value, camera_image)


with Harvester() as harvester:
    for folder in os.environ["GENICAM_GENTL64_PATH"].split(os.pathsep):
        for producer in Path(folder).glob("*.cti"):
            harvester.add_file(str(producer))
    harvester.update()

    with harvester.create() as camera:
        features = camera.remote_device.node_map
        for component in features.ComponentSelector.symbolics:
            features.ComponentSelector.value = component
            features.ComponentEnable.value = True
        features.AcquisitionMultiPartMode.value = "SynchronizedComponents"

        camera.start()
        with camera.fetch(timeout=30) as buffer:
            images = {component_name(i): i.data.reshape(i.height, -1).copy() for i in buffer.payload.components}
        camera.stop()

        for name, image in images.items():
            print(name, image.shape, image.dtype)
        height, width = images["Disparity"].shape
        disparity_px = images["Disparity"][height // 2, width // 2] * features.Scan3dCoordinateScale.value
        print(f"{features.FocalLengthFactor.value * width * features.Baseline.value / disparity_px:.2f} m")

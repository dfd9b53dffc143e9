"""The categories of the standard features naming convention, in the order in which viewers show them."""

from enum import StrEnum


class Category(StrEnum):
    DEVICE = "DeviceControl"
    IMAGE_FORMAT = "ImageFormatControl"
    ACQUISITION = "AcquisitionControl"
    ANALOG = "AnalogControl"
    SCAN_3D = "Scan3dControl"
    TRANSPORT_LAYER = "TransportLayerControl"


DESCRIPTIONS: dict[str, str] = {
    Category.DEVICE: "The device's identity, state and clock.",
    Category.IMAGE_FORMAT: "Which images are sent, and their size and format.",
    Category.ACQUISITION: "When images are taken, and how long they are exposed.",
    Category.ANALOG: "Gain and white balance.",
    Category.SCAN_3D: "What a client needs to turn disparities into points.",
    Category.TRANSPORT_LAYER: "The network and the GigE Vision channels.",
}

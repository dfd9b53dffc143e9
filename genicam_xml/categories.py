"""The categories of the standard features naming convention, in the order in which viewers show them."""

from enum import StrEnum


class Category(StrEnum):
    DEVICE = "DeviceControl"
    IMAGE_FORMAT = "ImageFormatControl"
    ACQUISITION = "AcquisitionControl"
    ANALOG = "AnalogControl"
    DIGITAL_IO = "DigitalIOControl"
    ACTION = "ActionControl"
    EVENT = "EventControl"
    SCAN_3D = "Scan3dControl"
    CHUNK_DATA = "ChunkDataControl"
    TEST = "TestControl"
    PTP = "PtpControl"
    TRANSPORT_LAYER = "TransportLayerControl"


DESCRIPTIONS: dict[str, str] = {
    Category.DEVICE: "The device's identity, state and clock.",
    Category.IMAGE_FORMAT: "Which images are sent, and their size and format.",
    Category.ACQUISITION: "When images are taken, and how long they are exposed.",
    Category.ANALOG: "Gain and white balance.",
    Category.DIGITAL_IO: "The input and output lines.",
    Category.ACTION: "Which action commands the device obeys.",
    Category.EVENT: "Which events are sent, and what the last ones said.",
    Category.CHUNK_DATA: "The data that travels with each buffer.",
    Category.TEST: "Means to test a client.",
    Category.PTP: "Synchronisation of the clock by IEEE 1588.",
    Category.SCAN_3D: "What a client needs to turn disparities into points.",
    Category.TRANSPORT_LAYER: "The network and the GigE Vision channels.",
}

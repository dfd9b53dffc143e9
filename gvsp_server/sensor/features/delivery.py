"""The features that decide how images are put into buffers."""

from collections.abc import Iterator

from genicam_xml.categories import Category
from genicam_xml.features import Enumeration, Integer, numbered
from gvsp_server.gige.bindings import Binding, attribute
from gvsp_server.sensor.delivery import ALTERNATE_FILTERS, MULTI_PART_MODES, Delivery


def delivery_features(delivery: Delivery) -> Iterator[Binding]:
    def choice(name: str, doc: str, *entries: str) -> Enumeration:
        return Enumeration(
            name=name, doc=doc, category=Category.ACQUISITION, entries=numbered(*entries), is_standard=False
        )

    doc = "Whether a multi-part buffer holds one component, or all that are enabled."
    yield attribute(choice("AcquisitionMultiPartMode", doc, *MULTI_PART_MODES), delivery, "multi_part_mode")
    doc = "Which camera images are sent while an output alternates."
    yield attribute(choice("AcquisitionAlternateFilter", doc, *ALTERNATE_FILTERS), delivery, "alternate_filter")
    size = Integer(
        name="PayloadSize",
        doc="The size of the largest buffer that any setting can give, with chunks. It is larger for multi-part.",
        category=Category.TRANSPORT_LAYER,
        unit="B",
        changes_with=("GevSCCFGMultiPart",),
    )
    yield Binding(size, lambda: delivery.payload_size)

"""Camera settings that several checks need. What a device lacks, or does not let us write, is passed over."""

from genicam_xml.nodemap import FloatValued, Numeric
from gvsp_server.testbench.conformance.session import Session


def switch_triggers_off(session: Session) -> None:
    features = session.features
    for trigger in features.choices("TriggerSelector"):
        session.set("TriggerSelector", trigger)
        session.set("TriggerMode", "Off")
    session.set("TriggerMode", "Off")


def set_to_minimum(session: Session, name: str) -> None:
    """If there is such a feature, and it can be written."""
    if isinstance(node := session.features.nodes.get(name), Numeric) and node.access.is_writable:
        session.set(name, node.range.minimum)


def set_frame_rate(session: Session, rate_hz: float) -> None:
    """As near as the device allows."""
    for name in ("AcquisitionFrameRate", "AcquisitionFrameRateAbs"):
        if isinstance(node := session.features.nodes.get(name), FloatValued) and node.access.is_writable:
            session.set(name, min(max(rate_hz, node.range.minimum), node.range.maximum))


def shrink_images(session: Session) -> None:
    for name in ("Width", "Height"):
        set_to_minimum(session, name)

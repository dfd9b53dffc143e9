"""Whether the XML is sound, and tells the truth about the device. Only a few harmless features are written."""

from collections.abc import Iterator
from contextlib import suppress

from genicam_xml.nodemap import Access, Category, Enumeration, FeatureError, IntegerValued, Numeric
from genicam_xml.nodemap.elements import Element
from gvsp_server.protocol.bootstrap import LOW_16_BITS, Bootstrap
from gvsp_server.protocol.pixels import image_bytes
from gvsp_server.testbench.client import readings
from gvsp_server.testbench.client.errors import RefusedError
from gvsp_server.testbench.conformance.checks.blocks import expect_within_payload_size
from gvsp_server.testbench.conformance.checks.payload import MULTI_PART, enable_chunks, multi_part_stream
from gvsp_server.testbench.conformance.declaration import STREAM, Group, Requirement
from gvsp_server.testbench.conformance.session import Session
from gvsp_server.testbench.conformance.settings import shrink_images
from gvsp_server.testbench.conformance.sfnc import SFNC_TYPES
from gvsp_server.testbench.conformance.stream import Stream

check = Group("xml")

_HARMLESS = (
    *("Width", "Height", "OffsetX", "OffsetY", "AcquisitionFrameCount", "AcquisitionFrameRate", "TriggerDelay"),
    *("Gamma", "GevSCPD", "ExposureTime", "ExposureTimeAbs", "Gain", "GainRaw"),
)
"""While nothing is acquired, no value of these has an effect that outlasts it."""
_AUTOMATIC = ("Exposure", "Gain")
_ROUNDING = 1e-3
_MAX_FORMATS = 32


@check(100, "The XML has a category Root, and every reference leads to a node")
def references(device: Session) -> None:
    nodes = device.features.nodes
    device.expect("the type of Root", nodes["Root"].interface if "Root" in nodes else None, Category.interface)
    entries = {entry.attributes.get("Name") for node in nodes for entry in node.element.all("EnumEntry")}
    links = [(node.name, link.text) for node in nodes for link in _links(node.element)]
    dangling = [f"{source} -> {target}" for source, target in links if target not in nodes and target not in entries]
    device.expect_none("references without a node", dangling)


@check(101, "Every feature that is declared readable can be read")
def readable(device: Session) -> None:
    device.expect_none("features that fail", [f"{r.name} ({r.error})" for r in _readings(device) if r.error])


@check(102, "Features with a standard name have the standard's type", requirement=Requirement.SHOULD)
def sfnc_types(device: Session) -> None:
    nodes = [node for node in device.features.nodes if SFNC_TYPES.get(node.name, node.interface) != node.interface]
    odd = [f"{node.name} is {node.interface}, not {SFNC_TYPES[node.name]}" for node in nodes]
    device.expect_none("features of another type", odd)


@check(103, "Every setting's value lies within its range")
def values_in_range(device: Session) -> None:
    nodes, outside = device.features.nodes, []
    for reading in _readings(device):
        node, value = nodes[reading.name], reading.value
        is_setting = reading.access == Access.RW.name and not reading.error and isinstance(value, int | float)
        if is_setting and isinstance(node, Numeric) and not _is_in_range(node):
            outside.append(f"{node.name} is {reading.text}, not {node.range.minimum} to {node.range.maximum}")
    device.expect_none("settings outside their range", outside)


@check(104, "The device accepts both ends of a feature's range")
def limits_accepted(device: Session) -> None:
    for node in _settings(device):
        for limit in _limits(node):
            try:
                node.value = limit
            except RefusedError as refusal:
                device.fail(f"{node.name} = {limit}", refusal, "acceptance")
            is_met = node.number == limit if isinstance(node, IntegerValued) else _is_in_range(node)
            device.expect_that(f"{node.name} after writing {limit}", node.number, limit, is_met)


@check(105, "A value beyond a feature's range does not take effect", requirement=Requirement.SHOULD)
def limits_enforced(device: Session) -> None:
    nodes = device.features.nodes
    for node in _settings(device):
        (low, high), step = _limits(node), node.range.increment
        for value in (
            (high + step, low - step) if isinstance(node, IntegerValued) and step else (high * 1.1 + 1, low - 1)
        ):
            nodes.enforces_ranges = False
            try:
                with suppress(RefusedError, FeatureError):  # the register may be too narrow for it
                    node.value = value
            finally:
                nodes.enforces_ranges = True
            device.expect_that(
                f"{node.name} after writing {value}", node.number, f"{low} to {high}", _is_in_range(node)
            )


@check(106, "PayloadSize has room for an image of each pixel format", STREAM)
def payload_size_by_format(device: Session) -> None:
    features = device.features
    if not isinstance(pixel_format := features.nodes["PixelFormat"], Enumeration):
        device.skip("PixelFormat is no enumeration; see xml.sfnc-types")
    device.control()
    _keep_settings(device)
    for name in features.choices("PixelFormat")[:_MAX_FORMATS]:
        if device.set("PixelFormat", name):
            needed = image_bytes(int(pixel_format.number), int(features["Width"]), int(features["Height"]))
            size = int(features["PayloadSize"])
            device.expect_that(f"PayloadSize for {name}", size, f"at least {needed}", size >= needed)


@check(107, "PayloadSize holds for the smallest image, with chunks, and for multi-part blocks", STREAM)
def payload_size_by_mode(device: Session) -> None:
    shrink_images(device)
    occasion = " with chunks" * enable_chunks(device)
    expect_within_payload_size(device, Stream(device), occasion)
    if MULTI_PART.holds(device.profile):
        device.restore()
        enable_chunks(device)
        expect_within_payload_size(device, multi_part_stream(device), f" of parts{occasion}")


@check(108, "Features that stand for bootstrap registers agree with them", requirement=Requirement.SHOULD)
def bootstrap_features(device: Session) -> None:
    profile, features = device.profile, device.features
    values = {
        "DeviceVendorName": profile.vendor,
        "DeviceModelName": profile.model,
        "GevTimestampTickFrequency": profile.ticks_per_s,
        "GevHeartbeatTimeout": device.read(Bootstrap.HEARTBEAT_TIMEOUT),
        "GevSCPSPacketSize": profile.is_transmitter and device.read(Bootstrap.STREAM_PACKET_SIZE) & LOW_16_BITS,
    }
    if not (names := [name for name in values if features.get(name) is not None]):
        device.skip(f"the XML has none of {', '.join(values)}")
    for name in names:
        device.expect(name, features[name], values[name])


def _links(element: Element) -> Iterator[Element]:
    for child in element.children:
        if child.tag[:1] == "p" and child.tag[1:2].isupper():
            yield child
        elif child.tag != "Extension":
            yield from _links(child)


def _readings(device: Session) -> list[readings.Reading]:
    """Raw registers are passed over, as reading one may move a window into a file."""
    features = device.features
    device.control()
    with features.nodes.snapshot():
        return [readings.read(node, with_value=node.interface != "Register") for node, _ in readings.listed(features)]


def _keep_settings(device: Session) -> list[Numeric]:
    """All of them, as the device may adjust one when another changes. Those that an automatic sets are left alone."""
    features, nodes = device.features, []
    is_automatic = any(features.get(f"{name}Auto") not in (None, "Off") for name in _AUTOMATIC)
    for node in map(features.nodes.get, _HARMLESS):
        is_setting = isinstance(node, Numeric) and node.access is Access.RW and device.can_put_back(node.name)
        if isinstance(node, Numeric) and is_setting and not (is_automatic and node.name.startswith(_AUTOMATIC)):
            nodes.append(node)
    for node in reversed(nodes):
        device.keep_feature(node.name)
    return nodes


def _settings(device: Session) -> Iterator[Numeric]:
    """Each harmless feature with a range of its own, with all of them put back in between."""
    device.control()
    if not (nodes := [node for node in _keep_settings(device) if node.range.maximum < 0x7FFF_FFFF]):
        device.skip(f"none of {', '.join(_HARMLESS)} can be written and has a range")
    for node in nodes:
        yield node
        device.journal.undo()
        _keep_settings(device)


def _limits(node: Numeric) -> tuple[float, float]:
    low, high, step = node.range
    return low, high - (high - low) % step if step and isinstance(node, IntegerValued) else high


def _is_in_range(node: Numeric) -> bool:
    low, high, _ = node.range
    slack = 0 if isinstance(node, IntegerValued) else _ROUNDING
    return low - slack * abs(low) <= node.number <= high + slack * abs(high)

"""The features with which a client turns disparities into points (manual, section 7.1.3)."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

from genicam_xml.categories import Category
from genicam_xml.features import Boolean, Enumeration, Feature, Float, numbered
from gvsp_server.gige.bindings import Binding, fixed
from gvsp_server.sensor.components import Component, ComponentSet
from gvsp_server.sensor.features.image_format import by_component, component_selector
from gvsp_server.vision.stereo.settings import DISPARITY_SCALE

_CATEGORY = Category.SCAN_3D


def _number(name: str, doc: str, **details: Any) -> Float:
    return Float(name=name, doc=doc, category=_CATEGORY, **details)


def _always(name: str, doc: str, entry: str) -> Binding:
    return fixed(Enumeration(name=name, doc=doc, category=_CATEGORY, entries=numbered(entry)), entry)


ENCODING: dict[Feature, object] = {
    _number("Scan3dCoordinateScale", "Pixels per step of Disparity and Error."): DISPARITY_SCALE,
    _number("Scan3dCoordinateOffset", "What to add to a scaled disparity.", unit="px"): 0.0,
    Boolean(name="Scan3dInvalidDataFlag", doc="Whether a value marks invalid disparities.", category=_CATEGORY): True,
    _number("Scan3dInvalidDataValue", "The value that marks an invalid disparity."): 0.0,
}
BASELINE = _number("Scan3dBaseline", "The distance between the two cameras.", unit="m")
INTRINSICS = {
    _number("Scan3dFocalLength", "The focal length of the component's images.", unit="px"): "focal_px",
    _number(
        "Scan3dPrincipalPointU", "The optical axis's column, with pixel centres at +0.5.", unit="px"
    ): "principal_u",
    _number("Scan3dPrincipalPointV", "The optical axis's row, with pixel centres at +0.5.", unit="px"): "principal_v",
}
"""With the attribute of `RectifiedCamera` that holds each."""


def scan3d_features(components: ComponentSet) -> Iterator[Binding]:
    # Clients read these without selecting a component.
    camera = partial(components.geometry, Component.Intensity)
    yield _always("Scan3dDistanceUnit", "The unit of disparities.", "Pixel")
    yield _always("Scan3dOutputMode", "What the Disparity component holds.", "DisparityC")
    yield from map(fixed, ENCODING, ENCODING.values())
    yield Binding(BASELINE, lambda: camera().baseline_m)
    yield Binding(replace(BASELINE, name="Baseline", is_standard=False), lambda: camera().baseline_m)
    doc = "The focal length of an image one pixel wide. Multiply it by an image's width."
    yield Binding(_number("FocalLengthFactor", doc, is_standard=False), lambda: camera().focal_px / camera().size.width)

    def intrinsic(attribute: str, component: Component) -> object:
        return getattr(components.geometry(component), attribute)

    for feature, attribute in INTRINSICS.items():
        selected = replace(feature, selector=component_selector(components), changes_with=components.size_changes_with)
        yield by_component(selected, partial(intrinsic, attribute))

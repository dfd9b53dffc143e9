"""The features with which a client turns disparities into points (manual, section 7.1.3)."""

from collections.abc import Iterator
from typing import Any

from genicam_xml.categories import Category
from genicam_xml.features import Boolean, Enumeration, Float, numbered
from gvsp_server.gige.bindings import Binding, fixed
from gvsp_server.sensor.components import Component, Components
from gvsp_server.sensor.features.image_format import by_component, component_selector
from gvsp_server.vision.rectification import RectifiedCamera
from gvsp_server.vision.stereo.settings import DISPARITY_SCALE

_CATEGORY = Category.SCAN_3D


def _number(name: str, doc: str, **details: Any) -> Float:
    return Float(name=name, doc=doc, category=_CATEGORY, **details)


def _always(name: str, doc: str, entry: str) -> Binding:
    return fixed(Enumeration(name=name, doc=doc, category=_CATEGORY, entries=numbered(entry)), entry)


def scan3d_features(components: Components, camera: RectifiedCamera) -> Iterator[Binding]:
    # Clients read these without selecting a component.
    yield _always("Scan3dDistanceUnit", "The unit of disparities.", "Pixel")
    yield _always("Scan3dOutputMode", "What the Disparity component holds.", "DisparityC")
    yield fixed(_number("Scan3dCoordinateScale", "Pixels per step of Disparity and Error."), DISPARITY_SCALE)
    yield fixed(_number("Scan3dCoordinateOffset", "What to add to a scaled disparity.", unit="px"), 0.0)
    doc = "Whether a special value marks invalid disparities."
    yield fixed(Boolean(name="Scan3dInvalidDataFlag", doc=doc, category=_CATEGORY), True)
    yield fixed(_number("Scan3dInvalidDataValue", "The value that marks an invalid disparity."), 0.0)
    doc = "The distance between the two cameras."
    yield fixed(_number("Scan3dBaseline", doc, unit="m"), camera.baseline_m)
    yield fixed(_number("Baseline", doc, unit="m", is_standard=False), camera.baseline_m)
    doc = "The focal length of an image one pixel wide. Multiply it by an image's width."
    yield fixed(_number("FocalLengthFactor", doc, is_standard=False), camera.focal_px / camera.size.width)

    causes = ("DepthQuality",) if Component.Disparity in components.formats else ()
    selected = {"unit": "px", "selector": component_selector(components), "changes_with": causes}
    yield by_component(
        _number("Scan3dFocalLength", "The focal length of the component's images.", **selected),
        lambda component: camera.focal_px * components.view_size(component).width / camera.size.width,
    )
    yield by_component(
        _number("Scan3dPrincipalPointU", "The optical axis's column, with pixel centres at +0.5.", **selected),
        lambda component: camera.principal_u * components.view_size(component).width / camera.size.width,
    )
    yield by_component(
        _number("Scan3dPrincipalPointV", "The optical axis's row, with pixel centres at +0.5.", **selected),
        lambda component: camera.principal_v * components.view_size(component).height / camera.size.height,
    )

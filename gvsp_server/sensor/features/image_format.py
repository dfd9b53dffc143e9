"""The features that choose components and tell their formats and sizes."""

from collections.abc import Callable, Iterator
from typing import Any

from genicam_xml.categories import Category
from genicam_xml.features import Boolean, Entry, Enumeration, Feature, Integer, Node, Selector
from gvsp_server.gige.bindings import Binding, fixed
from gvsp_server.protocol.pixels import PixelFormat
from gvsp_server.sensor.components import Component, ComponentSet

_CATEGORY = Category.IMAGE_FORMAT


def component_selector(components: ComponentSet) -> Selector:
    names = tuple(component.name for component in components.formats)
    doc = "The image stream that other features refer to."
    return Selector(name="ComponentSelector", doc=doc, category=_CATEGORY, entries=names)


def by_component(
    feature: Feature, get: Callable[[Component], object], set_: Callable[[Component, Any], None] | None = None
) -> Binding:
    setter = None if set_ is None else lambda name, value: set_(Component[name], value)
    return Binding(feature, lambda name: get(Component[name]), setter)


def image_format_features(components: ComponentSet) -> Iterator[Node | Binding]:
    selector = component_selector(components)
    yield selector
    yield by_component(
        Boolean(
            name="ComponentEnable",
            doc="Whether the component is sent. It can be changed while streaming.",
            category=_CATEGORY,
            selector=selector,
        ),
        components.is_enabled,
        components.enable,
    )
    yield by_component(
        Integer(name="ComponentIDValue", doc="The component's number.", category=_CATEGORY, selector=selector), int
    )
    yield by_component(
        Enumeration(
            name="PixelFormat",
            doc="The component's pixel format. Intensity and IntensityCombined share theirs.",
            category=_CATEGORY,
            selector=selector,
            entries=tuple(_format_entries(components)),
        ),
        lambda component: components.format(component).name,
        lambda component, name: components.set_format(component, PixelFormat[name]),
    )
    yield from _sizes(components, selector)


def _format_entries(components: ComponentSet) -> Iterator[Entry]:
    for pixel_format in PixelFormat:
        if users := tuple(c.name for c, formats in components.formats.items() if pixel_format in formats):
            yield Entry(pixel_format.name, pixel_format.value, users)


def _sizes(components: ComponentSet, selector: Selector) -> Iterator[Binding]:
    def pixels(name: str, doc: str, **details: Any) -> Integer:
        return Integer(name=name, doc=doc, category=_CATEGORY, unit="px", **details)

    largest, sensor = components.max_size, components.view_size(Component.Intensity)
    causes = ("PixelFormat", *components.size_changes_with)
    selected = {"selector": selector, "changes_with": causes}
    width = pixels("Width", "The width of the component's images.", range=(1, largest.width), **selected)
    height = pixels("Height", "The height of the component's images.", range=(1, largest.height), **selected)
    yield by_component(width, lambda component: components.size(component).width)
    yield by_component(height, lambda component: components.size(component).height)
    yield fixed(pixels("WidthMax", "The width of the widest component."), largest.width)
    yield fixed(pixels("HeightMax", "The height of the tallest component."), largest.height)
    yield fixed(pixels("SensorWidth", "The width of one camera's image."), sensor.width)
    yield fixed(pixels("SensorHeight", "The height of one camera's image."), sensor.height)
    yield fixed(pixels("OffsetX", "The first column that is sent. Images are always whole.", range=(0, 0)), 0)
    yield fixed(pixels("OffsetY", "The first row that is sent. Images are always whole.", range=(0, 0)), 0)

"""The rc_visard's chunks: what each buffer says about itself."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any, TypeVar

from genicam_xml.categories import Category
from genicam_xml.features import Boolean, Entry, Enumeration, Feature, Float, Integer, Node, Selector
from gvsp_server.gige.chunks import Chunk
from gvsp_server.gige.payloads import Image
from gvsp_server.sensor.components import DEPTH_FORMATS, Component, Components
from gvsp_server.sensor.delivery import Buffer
from gvsp_server.sensor.features import digital_io, scan3d
from gvsp_server.sensor.features.image_format import component_selector
from gvsp_server.sensor.matching import StereoMatching
from gvsp_server.vision import metering
from gvsp_server.vision.images import Size

Declared = TypeVar("Declared", bound=Node)


def rc_visard_chunks(components: Components, matching: StereoMatching | None, *, is_test: bool) -> list[Chunk]:
    selector = _twin(component_selector(components), doc="The component that other chunk features refer to.")
    return [
        *_about_the_parts(components, selector),
        *_about_the_geometry(components, selector),
        *_about_the_lines(),
        *_about_the_exposure(),
        _chunk(Boolean, "RcTest", "Whether the images are a test pattern.", lambda _: is_test),
        *(_about_the_depth(matching) if matching else ()),
    ]


def _twin(node: Declared, **changes: Any) -> Declared:
    """The chunk feature that holds what an ordinary feature was for a buffer."""
    return replace(node, name=f"Chunk{node.name}", category=Category.CHUNK_DATA, **changes)


def _chunk(kind: type[Feature], name: str, doc: str, get: Callable[..., object], **details: Any) -> Chunk:
    details.setdefault("is_standard", not name.startswith("Rc"))
    return Chunk(kind(name=f"Chunk{name}", doc=doc, category=Category.CHUNK_DATA, **details), get)


def _image(buffer: Buffer, name: str | None = None) -> Image:
    """The first stands in for an absent one, since some clients read a size without selecting a component."""
    first = next(iter(buffer.parts.values()))
    return buffer.parts.get(Component[name], first) if name else first


def _part_index(buffer: Buffer, name: str) -> int:
    return list(buffer.parts).index(Component[name]) if Component[name] in buffer.parts else -1


def _about_the_parts(components: Components, selector: Selector) -> Iterator[Chunk]:
    selected = partial(_chunk, selector=selector)
    ids = tuple(Entry(component.name, component.value) for component in components.formats)
    doc = "Which part of the buffer holds the component; -1 if none does."
    yield selected(Integer, "PartIndex", doc, _part_index, size=8, is_standard=False)
    yield selected(Enumeration, "ComponentID", "The component's name.", lambda _, name: name, entries=ids)
    yield selected(Integer, "ComponentIDValue", "The component's number.", lambda _, name: Component[name].value)
    yield selected(Integer, "Width", "The width of the image.", lambda *at: _image(*at).width, unit="px")
    yield selected(Integer, "Height", "The height of the image.", lambda *at: _image(*at).height, unit="px")
    yield _chunk(Integer, "PixelFormat", "The code of the first part's format.", lambda b: _image(b).pixel_format)
    yield _chunk(Integer, "OffsetX", "The first column. Images are always whole.", lambda _: 0, unit="px")
    yield _chunk(Integer, "OffsetY", "The first row. Images are always whole.", lambda _: 0, unit="px")
    yield _chunk(
        Integer, "Timestamp", "The middle of the exposure.", lambda b: b.frame.taken.timestamp_ns, size=8, unit="ns"
    )


def _about_the_geometry(components: Components, selector: Selector) -> Iterator[Chunk]:
    def geometry(attribute: str, buffer: Buffer, name: str) -> object:
        # The quality and the calibration may have changed since the frame was taken.
        sizes = (Size(i.width, i.height) for component, i in buffer.parts.items() if component in DEPTH_FORMATS)
        size = next(sizes, None) if Component[name] in DEPTH_FORMATS else None
        return getattr(components.geometry(Component[name], size, buffer.frame.geometry), attribute)

    for feature, attribute in (*scan3d.INTRINSICS.items(), (scan3d.BASELINE, "baseline_m")):
        yield Chunk(_twin(feature, selector=selector), partial(geometry, attribute))
    for constant, value in scan3d.ENCODING.items():
        yield Chunk(_twin(constant), lambda _, value=value: value)


def _about_the_lines() -> Iterator[Chunk]:
    selector = _twin(digital_io.LINE_SELECTOR, doc="The line that other chunk features refer to.")
    entries = tuple(replace(entry, only_for=None) for entry in digital_io.LINE_SOURCE.entries)
    source = _twin(digital_io.LINE_SOURCE, selector=selector, entries=entries)
    yield Chunk(source, lambda b, line: b.frame.lines.output(line).mode)
    yield Chunk(_twin(digital_io.LINE_RATIO, selector=selector), lambda b, line: b.frame.lines.output(line).ratio)
    doc = "The levels during the exposure: bit 0 is Out1, then Out2, In1 and In2."
    yield Chunk(_twin(digital_io.LINE_STATUS_ALL, doc=doc), lambda b: b.frame.lines.bits)


def _about_the_exposure() -> Iterator[Chunk]:
    number = partial(_chunk, Float)
    yield number("ExposureTime", "The exposure time.", lambda b: round(b.frame.exposure.time_s * 1e6, 6), unit="us")
    yield number("Gain", "The gain.", lambda b: b.frame.exposure.gain_db, unit="dB")
    yield number("RcBrightness", "The left image's mean, from 0 to 1.", lambda b: metering.brightness(b.frame.left))
    yield number(
        "RcNoise", "The deviation of the left image's noise, from 0 to 1.", lambda b: metering.noise(b.frame.left)
    )
    doc = "By what share images without the projector are underexposed in the Out1 exposure modes."
    yield number("RcOut1Reduction", doc, lambda b: b.frame.out1_reduction)
    doc = "Whether automatic exposure has yet to settle."
    yield _chunk(Boolean, "RcAutoExposureAdapting", doc, lambda b: b.frame.is_adapting)


def _about_the_depth(matching: StereoMatching) -> Iterator[Chunk]:
    for index, (name, which) in enumerate((("RcMinDepth", "nearest"), ("RcMaxDepth", "farthest"))):
        doc = f"The {which} distance that is measured."
        yield _chunk(Float, name, doc, lambda _, index=index: matching.depth_range_m[index], unit="m")

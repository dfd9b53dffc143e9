"""A 3D device's components: switching them on, telling their images apart, and pairing those up again."""

import math
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from functools import partial

from gvsp_server.errors import UserError
from gvsp_server.printable import printable
from gvsp_server.protocol.pixels import PixelFormat
from gvsp_server.testbench.client.errors import as_user_errors, undoing
from gvsp_server.testbench.client.features import Features
from gvsp_server.testbench.client.image import Image

SELECTOR = "ComponentSelector"
DEFAULT_COMPONENTS = ("Intensity", "Disparity", "Confidence", "Error")
MAX_WAITING_BYTES = 256 << 20
"""Of images whose partners are still to come: eight seconds of an rc_visard's."""
MAX_WAITING_SETS = 1024
MAX_COMPONENTS = 256
_USUAL_FORMATS = {
    "Disparity": PixelFormat.Coord3D_C16,
    "Confidence": PixelFormat.Confidence8,
    "Error": PixelFormat.Error8,
}


@dataclass(frozen=True)
class Component:
    """With the format and size that the device announces for it, if it does."""

    name: str
    pixel_format: int | None = None
    width: int | None = None
    height: int | None = None

    def likeness(self, image: Image) -> tuple[bool, ...]:
        """The strongest sign first. Early rc_visards announce one format and size for all their components."""
        return (
            image.pixel_format in (self.pixel_format, _USUAL_FORMATS.get(self.name)),
            (image.width, image.height) == (self.width, self.height),
            _USUAL_FORMATS.get(self.name, image.pixel_format) == image.pixel_format,
            (image.height > image.width) == (self.name == "IntensityCombined"),
        )


@contextmanager
def enabled(features: Features, names: Sequence[str] = ()) -> Iterator[list[Component]]:
    """These components and no others, for a while. The images of a device that has none are called "Image"."""
    offered = features.choices(SELECTOR)
    if not offered:
        if names:
            raise UserError("the device has no components; leave --components out")
        yield [Component("Image")]
        return
    if len(offered) > MAX_COMPONENTS:
        raise UserError(f"the device offers {len(offered):,} components; the limit is {MAX_COMPONENTS}")
    wanted = [_offered_as(name, offered) for name in names] or [n for n in DEFAULT_COMPONENTS if n in offered]
    components = []
    with ExitStack() as stack:
        with as_user_errors(), features.nodes.survey():
            # The wanted ones first, as a device may refuse to be left without any.
            for name in sorted(offered, key=lambda name: name not in wanted):
                with features.temporarily(SELECTOR, name):
                    before = features.get("ComponentEnable")
                    if wanted and before == (name not in wanted):
                        stack.enter_context(undoing(partial(_enable, features, name, bool(before))))
                        features["ComponentEnable"] = name in wanted
                    if name in wanted or (before and not wanted):
                        components.append(_selected(features, name))
        if not components:
            raise UserError(f"no component is enabled; choose with --components from {printable(', '.join(offered))}")
        yield components


def _offered_as(name: str, offered: list[str]) -> str:
    for candidate in offered:
        if candidate.lower() == name.lower():
            return candidate
    raise UserError(f"the device does not offer the component {name!r}; it has {printable(', '.join(offered))}")


def _enable(features: Features, name: str, is_enabled: bool) -> None:
    with features.temporarily(SELECTOR, name):
        features["ComponentEnable"] = is_enabled


def _selected(features: Features, name: str) -> Component:
    with as_user_errors():
        numbers = [features.nodes[f].number if f in features else math.nan for f in ("PixelFormat", "Width", "Height")]
    return Component(name, *(int(number) if math.isfinite(number) else None for number in numbers))


class ImageSets:
    """Groups images by timestamp. Depth comes later and less often than intensity, so most sets stay incomplete."""

    def __init__(self, components: Sequence[Component]) -> None:
        self._components = components
        self._waiting: dict[int, dict[str, Image]] = {}
        self.counts = {component.name: 0 for component in components}
        """How many images of each have come."""

    def add(self, image: Image) -> Mapping[str, Image] | None:
        """Returns the set that this image completes, in the order of the components."""
        name = max(self._components, key=lambda component: component.likeness(image)).name
        self.counts[name] += 1
        images = self._waiting.setdefault(image.timestamp, {})
        images[name] = image
        if len(images) == len(self._components):
            del self._waiting[image.timestamp]
            return {name: images[name] for name in self.counts}
        while len(self._waiting) > MAX_WAITING_SETS or (len(self._waiting) > 1 and self._bytes() > MAX_WAITING_BYTES):
            del self._waiting[next(iter(self._waiting))]
        return None

    def _bytes(self) -> int:
        return sum(len(image.data) for images in self._waiting.values() for image in images.values())

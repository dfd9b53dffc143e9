"""The features of the input and output lines."""

from collections.abc import Iterator
from functools import partial
from typing import Any

from genicam_xml.categories import Category
from genicam_xml.features import Boolean, Entry, Enumeration, Float, Integer, Node, Representation, Selector, numbered
from gvsp_server.gige.bindings import Binding
from gvsp_server.sensor.io_control import LINES, OUTPUTS, IoControl, OutputMode

_CATEGORY = Category.DIGITAL_IO
LINE_SELECTOR = Selector(
    name="LineSelector", doc="The line that other features refer to.", category=_CATEGORY, entries=LINES
)
LINE_SOURCE = Enumeration(
    name="LineSource",
    doc="When the output is high. Out1 drives the projector of the simulated scenes.",
    category=_CATEGORY,
    selector=LINE_SELECTOR,
    entries=tuple(
        Entry(mode.value, value, None if mode is OutputMode.Low else OUTPUTS) for value, mode in enumerate(OutputMode)
    ),
)
LINE_RATIO = Float(
    name="RcLineRatio",
    doc="For how much of an exposure the output is high in the exposure modes.",
    category=_CATEGORY,
    selector=LINE_SELECTOR,
    range=IoControl.out1_ratio.range,
    is_standard=False,
)
LINE_STATUS_ALL = Integer(
    name="LineStatusAll",
    doc="The levels of all lines: bit 0 is Out1, then Out2, In1 and In2.",
    category=_CATEGORY,
    representation=Representation.HEX,
)


def digital_io_features(io: IoControl) -> Iterator[Node | Binding]:
    def read(setting: str, line: str) -> object:
        return getattr(io.lines().output(line), setting)

    def change(setting: str, line: str, value: object) -> None:
        if line in OUTPUTS:
            io.set(**{f"{line.lower()}_{setting}": value})
        elif value != read(setting, line):
            raise ValueError(f"{line} is an input")

    common: dict[str, Any] = {"category": _CATEGORY, "selector": LINE_SELECTOR}
    mode = Enumeration(name="LineMode", doc="The line's direction.", entries=numbered("Input", "Output"), **common)
    status = Boolean(name="LineStatus", doc="The line's level at this moment. Nothing drives the inputs.", **common)
    yield LINE_SELECTOR
    yield Binding(mode, lambda line: "Output" if line in OUTPUTS else "Input")
    for feature, setting in ((LINE_SOURCE, "mode"), (LINE_RATIO, "ratio")):
        # Drivers take write access for the licence.
        yield Binding(feature, partial(read, setting), partial(change, setting) if io.is_licensed else None)
    yield Binding(status, lambda line: bool(io.status_bits() >> LINES.index(line) & 1))
    yield Binding(LINE_STATUS_ALL, io.status_bits)

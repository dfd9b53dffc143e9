"""The I/O control node: two outputs, of which Out1 drives the projector, and two inputs that nothing drives."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import StrEnum

from gvsp_server.sensor.node import Node, Parameter
from gvsp_server.sensor.services import ReturnCode, Time, UInt32, service

OUTPUTS = ("Out1", "Out2")
LINES = (*OUTPUTS, "In1", "In2")
"""Clients take a line's place here for its bit in LineStatusAll."""


class OutputMode(StrEnum):
    Low = "Low"
    High = "High"
    ExposureActive = "ExposureActive"
    ExposureAlternateActive = "ExposureAlternateActive"


@dataclass(frozen=True)
class Output:
    mode: OutputMode = OutputMode.Low
    ratio: float = 1.0
    is_inverted: bool = False

    @property
    def alternates(self) -> bool:
        return self.mode is OutputMode.ExposureAlternateActive


@dataclass(frozen=True)
class Lines:
    """The outputs during one exposure."""

    outputs: tuple[Output, ...] = (Output(), Output())
    is_high_turn: bool = True
    """Whether this is the exposure of a pair in which alternating outputs are high."""

    @property
    def alternate(self) -> bool:
        return any(output.alternates for output in self.outputs)

    @property
    def at_rest(self) -> "Lines":
        """Between the exposures that the outputs follow."""
        return Lines(tuple(Output(it.mode, 0.0, it.is_inverted) for it in self.outputs), is_high_turn=False)

    def output(self, line: str) -> Output:
        """An input counts as an output that is low."""
        return dict(zip(OUTPUTS, self.outputs, strict=True)).get(line, Output())

    def high_share(self, line: str) -> float:
        """For how much of the exposure the line is high."""
        output = self.output(line)
        share = {
            OutputMode.Low: 0.0,
            OutputMode.High: 1.0,
            OutputMode.ExposureActive: output.ratio,
            OutputMode.ExposureAlternateActive: output.ratio * self.is_high_turn,
        }[output.mode]
        return 1 - share if output.is_inverted else share

    @property
    def bits(self) -> int:
        return sum(1 << index for index, line in enumerate(LINES) if self.high_share(line))


def _mode(line: str) -> Parameter[str]:
    choices = tuple(mode.value for mode in OutputMode)
    return Parameter(OutputMode.Low.value, choices=choices, doc=f"When {line} is high.", is_shared=True)


def _ratio(line: str) -> Parameter[float]:
    doc = f"For how much of an exposure {line} is high in the exposure modes."
    return Parameter(1.0, range=(0.0, 1.0), doc=doc, is_shared=True)


@dataclass(frozen=True)
class IoValues:
    """Bit 0 is Out1, then Out2, In1 and In2."""

    values: UInt32
    input_mask: UInt32
    output_mask: UInt32
    inverter_mask: UInt32
    ratio_mask: UInt32
    timestamp: Time
    return_code: ReturnCode


class IoControl(Node, name="rc_iocontrol"):
    """Drives the output lines."""

    out1_mode = _mode("Out1")
    out2_mode = _mode("Out2")
    out1_ratio = _ratio("Out1")
    out2_ratio = _ratio("Out2")
    out1_inverted = Parameter(False, doc="Whether Out1 is high when its mode says low, and the reverse.")
    out2_inverted = Parameter(False, doc="Whether Out2 is high when its mode says low, and the reverse.")

    def __init__(self, now_ns: Callable[[], int], *, is_licensed: bool = True) -> None:
        super().__init__()
        self._now_ns = now_ns
        self.is_licensed = is_licensed
        self._exposure = Lines(), 0

    def lines(self, *, is_high_turn: bool = True) -> Lines:
        values = self.values
        outputs = (
            Output(OutputMode(values[f"out{n}_mode"]), values[f"out{n}_ratio"], values[f"out{n}_inverted"])
            for n in (1, 2)
        )
        return Lines(tuple(outputs), is_high_turn)

    def expose(self, lines: Lines, duration_s: float) -> None:
        """The camera says that an exposure begins."""
        self._exposure = lines, self._now_ns() + round(duration_s * 1e9)

    def status_bits(self) -> int:
        """The levels at this moment."""
        during, end_ns = self._exposure
        is_exposing, now = self._now_ns() < end_ns, self.lines(is_high_turn=during.is_high_turn)
        resting = ((output.mode is OutputMode.High) != output.is_inverted for output in now.outputs)
        return now.bits if is_exposing else sum(is_high << index for index, is_high in enumerate(resting))

    @service
    def get_io_values(self) -> IoValues:
        """Gives the levels of all lines, and which lines are inputs, outputs, invertible and dimmable."""
        outputs = (1 << len(OUTPUTS)) - 1
        inputs = (1 << len(LINES)) - 1 - outputs
        return IoValues(self.status_bits(), inputs, outputs, outputs, outputs, Time.of(self._now_ns()), ReturnCode())

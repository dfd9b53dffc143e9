"""The I/O control node: two outputs, of which Out1 drives the projector, and two inputs that nothing drives."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import StrEnum

from gvsp_server.sensor.node import Node, Parameter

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

    def output(self, line: str) -> Output:
        """An input counts as an output that is low."""
        return dict(zip(OUTPUTS, self.outputs, strict=True)).get(line, Output())

    def high_share(self, line: str) -> float:
        """For how much of the exposure the line is high."""
        output = self.output(line)
        return {
            OutputMode.Low: 0.0,
            OutputMode.High: 1.0,
            OutputMode.ExposureActive: output.ratio,
            OutputMode.ExposureAlternateActive: output.ratio * self.is_high_turn,
        }[output.mode]

    @property
    def bits(self) -> int:
        return sum(1 << index for index, line in enumerate(LINES) if self.high_share(line))


def _mode(line: str) -> Parameter[str]:
    choices = tuple(mode.value for mode in OutputMode)
    return Parameter(OutputMode.Low.value, choices=choices, doc=f"When {line} is high.")


def _ratio(line: str) -> Parameter[float]:
    return Parameter(1.0, range=(0.0, 1.0), doc=f"For how much of an exposure {line} is high in the exposure modes.")


class IoControl(Node, name="rc_iocontrol"):
    out1_mode = _mode("Out1")
    out2_mode = _mode("Out2")
    out1_ratio = _ratio("Out1")
    out2_ratio = _ratio("Out2")

    def __init__(self, now_ns: Callable[[], int]) -> None:
        super().__init__()
        self._now_ns = now_ns
        self._exposure = Lines(), 0

    def lines(self, *, is_high_turn: bool = True) -> Lines:
        values = self.values
        outputs = (Output(OutputMode(values[f"out{n}_mode"]), values[f"out{n}_ratio"]) for n in (1, 2))
        return Lines(tuple(outputs), is_high_turn)

    def expose(self, lines: Lines, duration_s: float) -> None:
        """The camera says that an exposure begins."""
        self._exposure = lines, self._now_ns() + round(duration_s * 1e9)

    def status_bits(self) -> int:
        """The levels at this moment."""
        during, end_ns = self._exposure
        is_exposing, now = self._now_ns() < end_ns, self.lines(is_high_turn=during.is_high_turn)
        steady = sum(1 << index for index, output in enumerate(now.outputs) if output.mode is OutputMode.High)
        return now.bits if is_exposing else steady

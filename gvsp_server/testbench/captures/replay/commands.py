"""Sends a capture's commands to a device, and collects how its answers differ from the recorded ones."""

from collections import Counter
from collections.abc import Sequence
from contextlib import closing, suppress
from dataclasses import dataclass, field

from genicam_xml.nodemap import Description, GenApiError
from gvsp_server.errors import UserError
from gvsp_server.gige.endpoint import Endpoint
from gvsp_server.protocol.gvcp import Code
from gvsp_server.testbench.captures.layout import Layout
from gvsp_server.testbench.captures.messages import Exchange
from gvsp_server.testbench.captures.replay.clients import Clients
from gvsp_server.testbench.captures.replay.comparison import Comparer, Difference
from gvsp_server.testbench.captures.replay.pace import Pace
from gvsp_server.testbench.captures.replay.rewriting import LackingError, Rewriter, WithheldError
from gvsp_server.testbench.captures.replay.script import Script
from gvsp_server.testbench.client.channel import Channel
from gvsp_server.testbench.client.control import Control
from gvsp_server.testbench.client.errors import ConnectionLostError
from gvsp_server.testbench.client.port import DevicePort
from gvsp_server.testbench.client.transaction import TRANSMISSIONS
from gvsp_server.testbench.client.xml_location import read_xml_file

MAX_LISTED = 10_000
"""Differences, and names of ignored registers for each reason."""
_SILENCES_TO_GIVE_UP = 3


@dataclass
class CommandReport:
    device: str
    """Its address in the capture."""
    target: str
    sent: int = 0
    compared: int = 0
    """The others have no answer in the capture."""
    differing: int = 0
    """Commands, of which one may have several differences."""
    differences: list[Difference] = field(default_factory=list)
    ignored: dict[str, Counter[str]] = field(default_factory=dict)
    """By reason, then by register: how often it differed."""
    withheld: Counter[str] = field(default_factory=Counter)
    rewritten: Counter[str] = field(default_factory=Counter)
    is_matched_by_name: bool = False
    """Whether the two XMLs place features differently."""
    took_control_first: bool = False
    damage: str | None = None

    @property
    def has_passed(self) -> bool:
        return self.compared > 0 and not self.differing

    def note(self, differences: Sequence[Difference]) -> None:
        """Those of one command."""
        self.differing += any(difference.excuse is None for difference in differences)
        for difference in differences:
            if difference.excuse is None:
                self.differences += [difference][: MAX_LISTED - len(self.differences)]
            elif len(names := self.ignored.setdefault(difference.excuse, Counter())) < MAX_LISTED:
                names[difference.register] += 1


def replay_commands(
    script: Script,
    target: Endpoint,
    *,
    speed: float = 1.0,
    given: Description | None = None,
    ignored: Sequence[str] = (),
) -> CommandReport:
    """`given` is the XML of the recorded device, if the capture lacks it."""
    recorded, live = Layout(given) if given else _recorded_layout(script), _live_layout(target)
    report = CommandReport(script.device.address, str(target), damage=script.damage)
    report.is_matched_by_name = bool(recorded.places and live.places) and recorded.places != live.places
    if script.resend_requests:
        report.withheld["asks to resend a block of the recorded stream"] = script.resend_requests
    with closing(Clients(target)) as clients:
        rewriter = Rewriter(script, recorded, live, clients.sink)
        report.rewritten = rewriter.rewritten
        run = _Run(clients, rewriter, Comparer(script, recorded if recorded.places else live, ignored), report)
        if controller := script.first_controller():
            clients.take_control(controller)
            report.took_control_first = True
        pace = Pace(speed)
        for exchange in script.exchanges:
            pace.wait_for(exchange.time_s)
            run.replay(exchange)
    return report


@dataclass
class _Run:
    clients: Clients
    rewriter: Rewriter
    comparer: Comparer
    report: CommandReport
    silences: int = 0

    def replay(self, exchange: Exchange) -> None:
        report = self.report
        try:
            if self.silences >= _SILENCES_TO_GIVE_UP:
                raise WithheldError("came after the device had stopped answering")
            command = self.rewriter.rewrite(exchange)
        except WithheldError as reason:
            report.withheld[str(reason)] += 1
            return
        except LackingError as lack:
            report.withheld["concerns a feature that the device lacks"] += 1
            report.note([self.comparer.difference(exchange, lack.address, "in the XML", "not in the XML")])
            return
        is_answered = exchange.ack is not None and exchange.ack.code == command.code + 1
        ack = self.clients.send(exchange.client, command, transmissions=TRANSMISSIONS if is_answered else 1)
        report.sent += 1
        if is_answered:
            report.compared += 1
            report.note(list(self.comparer.compare(exchange, ack)))
            if command.code != Code.ACTION:  # silence is how a device declines one
                self.silences = 0 if ack else self.silences + 1


def _recorded_layout(script: Script) -> Layout:
    with suppress(GenApiError):
        return Layout(Description.parse(xml.data) if (xml := script.device.xml) else None)
    return Layout()


def _live_layout(target: Endpoint) -> Layout:
    """A device without a sound XML is replayed to all the same."""
    with closing(Channel(target)) as channel:
        try:
            return Layout(Description.parse(read_xml_file(DevicePort(Control(channel)))))
        except ConnectionLostError:
            raise
        except (UserError, GenApiError):
            return Layout()

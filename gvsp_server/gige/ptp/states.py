"""The states of a slave-only port (IEEE 1588-2008, figure 24), and what it tells clients about itself."""

from dataclasses import dataclass
from enum import Enum, StrEnum, auto

from gvsp_server.protocol.ptp import PortState

RECENT_OFFSETS = 32


class Event(Enum):
    NEW_MASTER = auto()
    NO_MASTER = auto()
    CALIBRATED = auto()
    SYNCHRONIZATION_FAULT = auto()


# DISABLED, INITIALIZING and FAULTY are the states without sockets, in which there is no port to have events.
TRANSITIONS = {
    (PortState.LISTENING, Event.NEW_MASTER): PortState.UNCALIBRATED,
    (PortState.UNCALIBRATED, Event.NEW_MASTER): PortState.UNCALIBRATED,
    (PortState.UNCALIBRATED, Event.NO_MASTER): PortState.LISTENING,
    (PortState.UNCALIBRATED, Event.CALIBRATED): PortState.SLAVE,
    (PortState.UNCALIBRATED, Event.SYNCHRONIZATION_FAULT): PortState.UNCALIBRATED,
    (PortState.SLAVE, Event.NEW_MASTER): PortState.UNCALIBRATED,
    (PortState.SLAVE, Event.NO_MASTER): PortState.LISTENING,
    (PortState.SLAVE, Event.SYNCHRONIZATION_FAULT): PortState.UNCALIBRATED,
}


class ServoStatus(StrEnum):
    UNKNOWN = "Unknown"
    LOCKED = "Locked"
    ADJUSTING = "Adjusting"
    HOLDOVER = "Holdover"


@dataclass(frozen=True)
class DataSet:
    """The numbers are zero while they are unknown."""

    state: PortState
    servo: ServoStatus = ServoStatus.UNKNOWN
    offset_ns: int = 0
    path_delay_ns: int = 0
    parent: int = 0
    grandmaster: int = 0
    master_ip: str = ""
    offset_mean_ns: int = 0
    """Of the last `RECENT_OFFSETS` offsets, as is their standard deviation."""
    offset_deviation_ns: int = 0

"""/system/max_power_test. There is no power supply to try, so it takes its time and leaves the host's cores alone."""

import threading
import time
from dataclasses import asdict, dataclass, field
from typing import Any
from weakref import WeakKeyDictionary

from werkzeug.exceptions import BadRequest

from gvsp_server.sensor.sensor import Sensor
from gvsp_server.sensor.services import ReturnCode
from gvsp_server.web.bodies import query_value
from gvsp_server.web.guards import one_at_a_time
from gvsp_server.web.routes import Call, Routes
from gvsp_server.web.schemas import BOOLEAN, RETURN_CODE, record

ROUTES = Routes("maintenance")
DURATION_S = 10.0
_RESULT = record(return_code=RETURN_CODE)


@dataclass
class _PowerTest:
    running: threading.Lock = field(default_factory=threading.Lock)
    result: ReturnCode = field(default=ReturnCode(101, "no test has run since the boot"))


_tests: WeakKeyDictionary[Sensor, _PowerTest] = WeakKeyDictionary()


@ROUTES.add("GET", "/system/max_power_test", response=_RESULT)
def get_power_test(call: Call) -> Any:
    """Gives the result of the last power test; 101 if there was none since the boot."""
    return {"return_code": asdict(_test_of(call).result)}


@ROUTES.add(
    "POST", "/system/max_power_test", response=_RESULT, query={"nocpu": BOOLEAN}, refusals={400: "A test is running."}
)
def run_power_test(call: Call) -> Any:
    """Answers after the ten seconds of a power test, but loads nothing."""
    query_value("nocpu", bool)
    test = _test_of(call)
    with one_at_a_time(test.running, BadRequest("a test is already running")):
        time.sleep(DURATION_S)
        test.result = ReturnCode(0, "the test is over; a software camera has no power supply, so nothing was loaded")
    return {"return_code": asdict(test.result)}


def _test_of(call: Call) -> _PowerTest:
    return _tests.setdefault(call.system.sensor, _PowerTest())

import random
from contextlib import closing

import pytest

from gvsp_server.testbench.captures.inspection.timeline import BATCH_RECORDS, Timeline
from gvsp_server.testbench.captures.reassembly import Probe


@pytest.mark.parametrize("lateness", [0, 5, BATCH_RECORDS, 10 * BATCH_RECORDS])
def test_records_come_out_in_order_however_late_they_went_in(lateness):
    chance, records = random.Random(1), [Probe(None, number, 0.0, 0) for number in range(1, 7 * BATCH_RECORDS)]
    with closing(Timeline()) as timeline:
        timeline.extend(sorted(records, key=lambda record: record.number + chance.uniform(0, lateness)))
        assert list(timeline) == list(timeline) == records

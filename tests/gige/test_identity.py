from dataclasses import replace

import pytest

from gvsp_server.errors import UserError
from gvsp_server.gige.identity import mac_for
from tests.gige.wire import IDENTITY


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"serial": "ä" * 9}, "1 to 16 bytes"),
        ({"serial": ""}, "1 to 16 bytes"),
        ({"vendor": "a\nb"}, "printable"),
        ({"mac": "01:00:5e:00:00:01"}, "no unicast MAC"),
        ({"mac": "02:00:00"}, "no unicast MAC"),
    ],
)
def test_what_does_not_fit_its_register_is_refused(change, cause):
    with pytest.raises(UserError, match=cause):
        replace(IDENTITY, **change)


def test_each_serial_number_has_a_local_mac_address_of_its_own():
    macs = {mac_for(f"{serial:08}") for serial in range(1000)}
    assert len(macs) == 1000
    assert {mac[:3] for mac in macs} == {"02:"}

import math

import pytest

from gvsp_server.sensor.node import Node, Parameter


class Lamp(Node, name="lamp"):
    power = Parameter(1.0, range=(0.0, 2.0), doc="How bright.")
    count = Parameter(1, range=(1, 3), doc="How many.")
    tint = Parameter("warm", choices=("warm", "cold"), doc="Which colour.")


def test_each_node_has_values_of_its_own_and_a_whole_number_does_for_a_float():
    first, second = Lamp(), Lamp()
    first.set(power=2)
    assert (repr(first.power), second.power) == ("2.0", 1.0)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"power": 2.5}, "power takes 0.0 to 2.0, not 2.5"),
        ({"power": math.nan}, "not nan"),
        ({"power": "1"}, "type float"),
        ({"power": True}, "type float"),
        ({"tint": "red"}, "one of warm, cold"),
        ({"height": 1}, "lamp has no parameter 'height'"),
    ],
)
def test_one_bad_value_is_named_and_changes_nothing(change, cause):
    lamp = Lamp()
    with pytest.raises(ValueError, match=cause):
        lamp.set(count=2, **change)
    assert (lamp.count, lamp.power) == (1, 1.0)

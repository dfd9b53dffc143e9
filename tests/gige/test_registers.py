import pytest
from hypothesis import given
from hypothesis import strategies as st

from gvsp_server.gige.registers import Register, RegisterMap

registers = st.builds(Register, st.integers(0, 40), st.integers(1, 12), st.none())


def addresses(register):
    return set(range(register.address, register.address + register.size))


@given(st.lists(registers, max_size=12))
def test_adding_refuses_and_replacing_removes_just_what_shares_an_address(news):
    mapped, expected = RegisterMap(), []
    for new in news:
        kept = [old for old in expected if not addresses(old) & addresses(new)]
        if kept == expected:
            mapped.add([new])
        else:
            with pytest.raises(ValueError, match="overlap"):
                mapped.add([new])
            mapped.replace([new])
        expected = sorted([*kept, new], key=lambda register: register.address)
        assert list(mapped) == expected

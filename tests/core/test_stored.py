"""The codec of the stores."""

import json

import pytest

from custom_components.ripple_control.core.config import LoadConfig, RelayConfig
from custom_components.ripple_control.core.control.load import Memory, Wiring
from custom_components.ripple_control.core.control.signal import Evidence
from custom_components.ripple_control.core.stored import StoredDataError, dump, load

from .control.house import EMERGENCY, HOUR, NIGHT, House


def test_a_busy_load_and_its_channels_come_back_the_same():
    house = House(NIGHT, EMERGENCY)
    house.relay.deaf = True
    house.contact(EMERGENCY, True)
    house.receive(NIGHT, False)
    house.start_hold(3 * HOUR)
    house.start_boost()
    for value in (house.load.memory, *house.board.evidence.values()):
        assert load(type(value), json.loads(json.dumps(dump(value)))) == value


def test_the_stored_form_is_plain():
    assert dump(RelayConfig(entity="switch.heater", wiring=Wiring.SOLE)) == {
        "entity": "switch.heater",
        "wiring": "sole",
        "in_series": False,
        "restarts": False,
    }


def test_a_missing_key_takes_its_default_and_an_unknown_one_is_passed_over():
    assert load(LoadConfig, {"channels": [NIGHT], "colour": "red"}) == LoadConfig(channels=(NIGHT,))


def test_a_whole_number_does_for_a_float():
    assert repr(load(Memory, {"boost_hours": 2}).boost_hours) == "2.0"


@pytest.mark.parametrize(
    ("kind", "data", "cause"),
    [
        (Memory, [], "expected Mapping, found list"),
        (Memory, {"relay": None}, "found NoneType"),
        (Memory, {"supply_lost": "no"}, "expected bool, found str"),
        (Memory, {"boost_hours": True}, "expected float, found bool"),
        (Memory, {"boost": {"origin": "hand"}}, "missing"),
        (Memory, {"restore_until": "2027-07-14T12:00"}, "no time zone"),
        (Memory, {"restore_until": "soon"}, "soon"),
        (Memory, {"relay": {"position": "ajar"}}, "ajar"),
        (Evidence, {"contacts": "abc"}, "expected list, found str"),
        (Evidence, {"positions": {"a": 0}}, "expected bool, found int"),
        (Evidence, {"contacts": ["a"]}, "no position"),
    ],
)
def test_damage_is_noticed_and_named(kind, data, cause):
    with pytest.raises(StoredDataError, match=cause):
        load(kind, data)

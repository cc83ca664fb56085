"""Who may do what."""

from homeassistant.core import Context
from homeassistant.exceptions import Unauthorized, UnknownUser
import pytest
from pytest_homeassistant_custom_component.common import MockUser

from tests.home import STATUS
from tests.meter.house import RULES, metered, step

LIMIT = "switch.meter_rules_emergency_limit"


@pytest.fixture
async def member(hass):
    """One of the household, who is no administrator."""
    return MockUser(groups=[await hass.auth.async_get_group("system-users")]).add_to_hass(hass)


async def call_as(home, user_id, action, **data):
    domain, _, name = action.rpartition(".")
    context = Context(user_id=user_id)
    await home.hass.services.async_call(domain or "ripple_control", name, data, blocking=True, context=context)
    await home.settle()


async def test_only_an_administrator_lifts_an_emergency(home, member, hass_admin_user):
    await home.set_up()
    await home.receive("03 A 11", "off")
    with pytest.raises(Unauthorized):
        await call_as(home, member.id, "receive", label="03 A 11", state="on")
    assert home.status == "emergency"
    await call_as(home, hass_admin_user.id, "receive", label="03 A 11", state="on")
    assert home.status == "channel_off"


@pytest.mark.parametrize(
    ("action", "data"), [("emergency_limit", {"state": "off"}), ("switch.turn_off", {"entity_id": LIMIT})]
)
async def test_only_an_administrator_lifts_the_emergency_limit(home, member, hass_admin_user, action, data):
    await metered(home)
    await home.change(RULES, *step("emergency", kilowatts=5, minutes=0, loads=[home.part("Hot water").subentry_id]))
    await home.call("switch.turn_on", LIMIT)
    with pytest.raises(Unauthorized):
        await call_as(home, member.id, action, **data)
    assert home.state(LIMIT) == "on"
    await call_as(home, hass_admin_user.id, action, **data)
    assert home.state(LIMIT) == "off"


async def test_only_an_administrator_overrides(home, member, hass_admin_user):
    await home.set_up()
    order = {"entity_id": STATUS, "state": "on", "minutes": 30}
    with pytest.raises(Unauthorized):
        await call_as(home, member.id, "override", **order)
    assert not home.relay.is_on
    await call_as(home, hass_admin_user.id, "override", **order)
    assert home.relay.is_on


@pytest.mark.parametrize("target", [STATUS, "all"])
async def test_the_household_may_boost_and_a_guest_may_only_look(home, member, hass_read_only_user, target):
    await home.set_up()
    with pytest.raises(Unauthorized):
        await call_as(home, hass_read_only_user.id, "boost", entity_id=target)
    with pytest.raises(UnknownUser):
        await call_as(home, "nobody", "boost", entity_id=target)
    assert home.status == "channel_off"
    await call_as(home, member.id, "boost", entity_id=target)
    assert home.status == "boost"

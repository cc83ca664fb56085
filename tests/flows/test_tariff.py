from tests.flows.forms import finish, suggested

DAY = [{"start": "07:00:00", "price": 0.3, "label": "Day"}, {"start": "21:00:00", "price": 0.15}]


async def test_a_price_in_cents_is_named_and_the_tariff_is_offered_again(home):
    await home.set_up()
    result = await home.part_flow("tariff", {"weekdays": [{"start": "07:00", "price": 28}]})
    assert (result["errors"], result["description_placeholders"]["price"]) == ({"weekdays": "tariff_in_cents"}, "28")
    await finish(home, result, {"weekdays": DAY})
    assert suggested(await home.change_flow("Tariff"))["weekdays"] == DAY


async def test_two_dialogs_cannot_both_add_a_tariff(home):
    await home.set_up()
    slower = await home.part_flow("tariff")
    await home.add("tariff", {"weekdays": DAY})
    result = await home.fill_in(home.hass.config_entries.subentries, slower, [{"weekdays": DAY}])
    assert (result["reason"], len(home.entry.subentries)) == ("already_configured", 2)

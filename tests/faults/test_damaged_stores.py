"""Stores that cannot be read. Each damage has a site of its own, and they share one start."""

import json

from tests.faults.sites import Site


def cut_short(text):
    return text[: len(text) // 2]


def empty(_text):
    return ""


def from_a_newer_version(text):
    return json.dumps(json.loads(text) | {"version": 99})


DAMAGES = (cut_short, empty, from_a_newer_version)


def boost_and_damage(host, name):
    """Return each site, with what its store held at the start."""
    sites = [Site(host) for _ in DAMAGES]
    for site in sites:
        site.boost()
    host.stop()
    damaged = {site: damage(site.store(name).read_text()) for site, damage in zip(sites, DAMAGES, strict=True)}
    for site, text in damaged.items():
        site.store(name).write_text(text)
    host.boot()
    for site, text in damaged.items():
        assert [path.read_text() for path in host.storage.glob(f"{site.store(name).name}.corrupt.*")] == [text]
    return sites


def test_a_damaged_safety_store_holds_the_heater_off_and_revives_no_boost(host):
    sites = confirmed, heard, left_alone = boost_and_damage(host, "safety")
    for site in sites:
        assert (site.seen, site.is_boosting) == (("state_lost", ["on", "off"]), False)
        assert [repair["path"] for repair in site.repairs("state_lost")] == [str(site.store())]
        assert site.is_logged_as_running("state_lost") == [True]
        assert "saved state was lost" in site.refusal_of_a_boost()

    host.confirm(*confirmed.repairs("state_lost"))
    heard.end_emergency()
    assert [site.status for site in sites] == ["channel_off", "channel_off", "state_lost"]
    host.skip(hours=2)
    assert [site.seen for site in sites] == [("channel_off", ["on", "off"])] * 3
    assert len(left_alone.repairs("state_lost")) == 1


def test_a_damaged_log_switches_nothing_and_is_told_of(host):
    sites = boost_and_damage(host, "log")
    for site in sites:
        site.reload()
        assert site.seen == ("boost", ["on"])
    # Home Assistant has a repair of its own for a file that is no JSON.
    broken = {repair["original_path"] for repair in host.repairs("storage_corruption")}
    assert [str(site.store("log")) in broken for site in sites] == [True, True, False]
    newer = sites[-1]
    (repair,) = newer.repairs("store_set_aside")
    assert repair["path"] == str(newer.store("log"))
    host.confirm(repair)
    assert host.repairs("store_set_aside") == []

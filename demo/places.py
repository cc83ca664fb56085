"""Where each house stands, as Home Assistant's own settings."""

from collections.abc import Mapping

PLACES: Mapping[str, Mapping[str, str | float]] = {
    "orion": {
        "latitude": -43.53,
        "longitude": 172.63,
        "time_zone": "Pacific/Auckland",
        "country": "NZ",
        "currency": "NZD",
    },
    "victoria": {
        "latitude": -37.81,
        "longitude": 144.96,
        "time_zone": "Australia/Melbourne",
        "country": "AU",
        "currency": "AUD",
    },
}

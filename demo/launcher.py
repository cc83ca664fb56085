"""Runs the demo: Home Assistant in this process, with the simulated house in it."""

import asyncio
from datetime import timedelta
from pathlib import Path
import socket
import sys
from typing import Any
import webbrowser

from homeassistant import runner
from homeassistant.auth.const import GROUP_ID_ADMIN
from homeassistant.auth.models import TOKEN_TYPE_LONG_LIVED_ACCESS_TOKEN
from homeassistant.core import HomeAssistant
from homeassistant.helpers.start import async_at_started

from .boot import async_boot
from .folder import DASHBOARD, HOST, DemoError, claimed, dashboard_file, prepare, write_configuration, write_token
from .places import PLACES

_CLIENT_NAME = "Ripple Control demo"
_SECONDS_FOR_SAVES = 2
"""Logins and config entries are saved a second after they change."""


def run(folder: Path, port: int, house: str, *, quiet: bool) -> str | None:
    """Run until stopped, and return what went wrong, if anything did."""
    folder = folder.expanduser().resolve()
    try:
        with claimed(folder, house):
            _check_port(port)
            prepare(folder, port)
            with asyncio.Runner(loop_factory=runner.create_event_loop) as loop:
                loop.run(_async_run(folder, port, house, quiet=quiet))
    except DemoError as error:
        return str(error)
    except OSError as error:
        return f"cannot use {error.filename or folder}: {error.strerror}"
    return None


def _check_port(port: int) -> None:
    try:
        socket.create_server((HOST, port)).close()
    except OSError as error:
        message = f"port {port} is in use or not allowed; choose another with --port"
        raise DemoError(message) from error


def _configuration(house: str, *, quiet: bool) -> dict[str, Any]:
    return {
        "homeassistant": {
            "name": "Demo house",
            **PLACES[house],
            "unit_system": "metric",
            "auth_providers": [
                {"type": "trusted_networks", "trusted_networks": [f"{HOST}/32"], "allow_bypass_login": True}
            ],
        },
        "lovelace": {
            "dashboards": {
                DASHBOARD: {
                    "mode": "yaml",
                    "filename": dashboard_file(house),
                    "title": "Hot water",
                    "icon": "mdi:water-boiler",
                }
            }
        },
        "input_boolean": {
            "heater_relay": {"name": "Heater relay", "icon": "mdi:electric-switch"},
            "car_charger": {"name": "Car charger", "icon": "mdi:ev-station"},
            "sunshine": {"name": "Sunshine", "icon": "mdi:weather-sunny"},
            "meter_box_open": {"name": "Meter box open", "icon": "mdi:door-open"},
            "spare_relay": {"name": "Spare relay"},
            "spare_contact": {"name": "Spare contact"},
        },
        "input_button": {"wall_button": {"name": "Wall button", "icon": "mdi:gesture-tap-button"}},
        **{domain: {} for domain in ("history", "logbook", "recorder", "schedule")},
        "ripple_demo": {"house": house, "quiet": quiet},
    }


async def _async_run(folder: Path, port: int, house: str, *, quiet: bool) -> None:
    configuration = _configuration(house, quiet=quiet)
    automations = write_configuration(folder, configuration)
    hass = await async_boot(folder, configuration | {"automation": automations})
    failures: list[Exception] = []

    async def get_ready(_hass: HomeAssistant) -> None:
        try:
            await _async_get_ready(hass, folder, f"http://{HOST}:{port}/")
        except Exception as error:  # noqa: BLE001 - whatever it is, a demo that never gets ready must not hang
            failures.append(error)
            hass.async_create_background_task(hass.async_stop(), "stop the demo")

    async_at_started(hass, get_ready)
    await hass.async_run()
    if failures:
        message = f"the house could not be set up: {failures[0]!r}"
        raise DemoError(message)


async def _async_get_ready(hass: HomeAssistant, folder: Path, url: str) -> None:
    token = await async_token(hass)
    await hass.services.async_call("ripple_demo", "move_in", blocking=True)
    await asyncio.sleep(_SECONDS_FOR_SAVES)
    await hass.async_add_executor_job(write_token, folder, token)
    sys.stdout.write(f"The demo is ready at {url} (Ctrl+C stops it)\n")
    sys.stdout.flush()
    if sys.stdout.isatty():
        await hass.async_add_executor_job(webbrowser.open, url)


async def async_token(hass: HomeAssistant) -> str:
    """With exactly one user, a browser on this computer is logged in at once."""
    owner = next((user for user in await hass.auth.async_get_users() if user.is_owner), None)
    owner = owner or await hass.auth.async_create_user("Demo", group_ids=[GROUP_ID_ADMIN])
    refresh_token = next((token for token in owner.refresh_tokens.values() if token.client_name == _CLIENT_NAME), None)
    refresh_token = refresh_token or await hass.auth.async_create_refresh_token(
        owner,
        client_name=_CLIENT_NAME,
        token_type=TOKEN_TYPE_LONG_LIVED_ACCESS_TOKEN,
        access_token_expiration=timedelta(days=3650),
    )
    return hass.auth.async_create_access_token(refresh_token)

"""The actions. Their schemas let a bad value through to the handler, which can name the cause."""

from homeassistant.core import HomeAssistant, callback

from . import load, meter, site


@callback
def async_setup_services(hass: HomeAssistant) -> None:
    """Register the actions."""
    for subject in (load, site, meter):
        subject.async_register(hass)

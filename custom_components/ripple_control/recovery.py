"""What a site starts from: its stored state, and what happened while it was down."""

from dataclasses import dataclass
from pathlib import Path

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant
from homeassistant.util import dt as dt_util

from .storage import SafetyState, SiteStore, UnreadableStoreError

CONF_HAS_STORE = "has_store"
"""A missing store looks like a first run, so the entry notes that there should be one."""

_BOOT_ID = Path("/proc/sys/kernel/random/boot_id")


@dataclass(frozen=True, slots=True, kw_only=True)
class Recovery:
    """The state to start from."""

    state: SafetyState
    boot_id: str | None
    state_lost: bool = False

    @property
    def rebooted(self) -> bool:
        return None not in (self.boot_id, self.state.boot_id) and self.boot_id != self.state.boot_id

    @property
    def after_power_cut(self) -> bool:
        """The host went down without our being stopped. A restart of Home Assistant alone is no power cut."""
        return self.rebooted and self.state.running


async def async_recover(hass: HomeAssistant, entry: ConfigEntry, store: SiteStore[SafetyState]) -> Recovery:
    """Read the safety state."""
    boot_id = await hass.async_add_executor_job(read_boot_id)
    try:
        state = await store.async_load()
        lost = state is None and entry.data.get(CONF_HAS_STORE, False)
    except UnreadableStoreError:
        state, lost = None, True
    state = state or SafetyState(saved_at=dt_util.utcnow(), damaged=lost, channels={}, loads={})
    return Recovery(state=state, boot_id=boot_id, state_lost=lost)


def read_boot_id() -> str | None:
    """Return what tells this boot of the host from others, where the system says."""
    try:
        return _BOOT_ID.read_text(encoding="ascii").strip()
    except OSError:
        return None

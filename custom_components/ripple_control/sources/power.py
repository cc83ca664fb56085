"""A power sensor on the circuit that the ripple relay feeds."""

from homeassistant.const import UnitOfPower
from homeassistant.core import State
from homeassistant.util.unit_conversion import PowerConverter

from ..core.config import PowerConfig
from ..core.reports import Inference
from ..measurements import measurement
from .watcher import Watcher


class PowerSource(Watcher[PowerConfig]):
    """Power proves that the channel is on. No power proves nothing: the thermostat may be open."""

    def read(self, state: State | None) -> None:
        watts = measurement(state, PowerConverter, UnitOfPower.WATT)
        draws = watts is not None and abs(watts) >= self.config.threshold
        self.link.report(Inference(self.config.label, draws or None))
        if watts is None:
            self.unreadable(state)
        else:
            self.link.working()

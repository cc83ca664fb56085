"""A device that is powered by the circuit that the ripple relay feeds."""

from homeassistant.const import ATTR_RESTORED, STATE_UNAVAILABLE
from homeassistant.core import State

from ..core.config import CircuitConfig
from ..core.reports import Inference
from .watcher import Watcher


class CircuitSource(Watcher[CircuitConfig]):
    """While the device answers, the circuit is live. When it does not, there is no power or no Wi-Fi."""

    def read(self, state: State | None) -> None:
        # A restored state stands in for an entity whose integration has not loaded, which says nothing of the circuit.
        if state is None or state.attributes.get(ATTR_RESTORED):
            self.link.report(Inference(self.config.label, None))
            self.unreadable(None)
        else:
            self.link.report(Inference(self.config.label, state.state != STATE_UNAVAILABLE))
            self.link.working()

"""Lines from an MQTT topic, through Home Assistant's own MQTT integration."""

from collections.abc import Callable
from typing import TYPE_CHECKING, cast

from homeassistant.config_entries import SIGNAL_CONFIG_ENTRY_CHANGED
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers.dispatcher import async_dispatcher_connect

from ..const import DOMAIN
from ..core.config import MqttConfig
from ..core.lines import split_message
from .lines import Arrival, LineSource
from .source import Link

if TYPE_CHECKING:
    from homeassistant.components.mqtt import ReceiveMessage

MQTT = "mqtt"


class MqttSource(LineSource[MqttConfig]):
    """Subscribes for as long as MQTT is loaded. Reconnecting is that integration's work."""

    def __init__(self, hass: HomeAssistant, config: MqttConfig, link: Link) -> None:
        super().__init__(hass, config, link)
        self._subscriptions: list[Callable[[], object]] = []

    def start(self) -> None:
        self.on_stop(self._unsubscribe)
        self.on_stop(async_dispatcher_connect(self.hass, SIGNAL_CONFIG_ENTRY_CHANGED, self._follow_mqtt))
        self._follow_mqtt()

    @callback
    def _follow_mqtt(self, *_cause: object) -> None:
        if not self.hass.config_entries.async_loaded_entries(MQTT):
            # MQTT would carry the subscription over to its next client, where it could no longer be cancelled.
            self._unsubscribe()
            self.disconnected("mqtt_absent")
        elif not self._subscriptions:
            task = self.hass.async_create_task(self._subscribe(), f"{DOMAIN} {self.config.topic}")
            self._subscriptions.append(task.cancel)

    async def _subscribe(self) -> None:
        from homeassistant.components import mqtt  # noqa: PLC0415 - its library is there only in homes that use it

        hass, topic = self.hass, self.config.topic
        self._subscriptions.append(await mqtt.async_subscribe(hass, topic, self._received, qos=1, encoding=None))
        self._subscriptions.append(mqtt.async_subscribe_connection_status(hass, self._connection_changed))
        self._connection_changed(mqtt.is_connected(hass))

    def _unsubscribe(self) -> None:
        while self._subscriptions:
            self._subscriptions.pop()()

    @callback
    def _connection_changed(self, connected: bool) -> None:
        if connected:
            self.connected()
        else:
            self.disconnected("broker_lost")

    @callback
    def _received(self, message: ReceiveMessage) -> None:
        for line in split_message(cast("bytes", message.payload)):
            self.take(line, Arrival.REPLAYED if message.retain else Arrival.FRESH)

"""Lines from an MQTT topic, through Home Assistant's own MQTT integration."""

import asyncio
from typing import TYPE_CHECKING, cast

from homeassistant.core import callback

from ..const import DOMAIN
from ..core.config import MqttConfig
from ..core.lines import split_message
from .lines import LineSource
from .source import retry_gaps

if TYPE_CHECKING:
    from homeassistant.components.mqtt import ReceiveMessage

MQTT = "mqtt"


class MqttSource(LineSource[MqttConfig]):
    """Subscribes as soon as MQTT is set up. Reconnecting is that integration's work."""

    def start(self) -> None:
        self.on_stop(self.hass.async_create_background_task(self._subscribe(), f"{DOMAIN} {self.config.topic}").cancel)

    async def _subscribe(self) -> None:
        gaps = retry_gaps()
        while not await self._try_to_subscribe():
            self.disconnected("mqtt_absent")
            await asyncio.sleep(next(gaps))

    async def _try_to_subscribe(self) -> bool:
        if MQTT not in self.hass.config.components:
            return False
        from homeassistant.components import mqtt  # noqa: PLC0415 - its library is there only in homes that use it

        if not await mqtt.async_wait_for_mqtt_client(self.hass):
            return False
        self.on_stop(mqtt.async_subscribe_connection_status(self.hass, self._connection_changed))
        self.on_stop(await mqtt.async_subscribe(self.hass, self.config.topic, self._received, qos=1, encoding=None))
        self._connection_changed(mqtt.is_connected(self.hass))
        return True

    @callback
    def _connection_changed(self, connected: bool) -> None:
        if connected:
            self.connected()
        else:
            self.disconnected("broker_lost")

    @callback
    def _received(self, message: ReceiveMessage) -> None:
        self.take(split_message(cast("bytes", message.payload)), replayed=message.retain)

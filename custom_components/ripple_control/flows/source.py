"""What shows the receiver's state."""

from os.path import realpath
from pathlib import Path
from typing import Any

from homeassistant.components.sensor import SensorDeviceClass
from homeassistant.config_entries import SubentryFlowResult
from homeassistant.const import Platform, UnitOfElectricPotential, UnitOfPower
from homeassistant.data_entry_flow import FlowResult
from homeassistant.helpers.selector import (
    BooleanSelector,
    EntitySelector,
    EntitySelectorConfig,
    SelectSelector,
    SelectSelectorConfig,
    SelectSelectorMode,
    TextSelector,
)
import voluptuous as vol

from ..core.config import (
    CircuitConfig,
    ContactConfig,
    MqttConfig,
    PowerConfig,
    SerialConfig,
    SourceConfig,
    ToneConfig,
    WatcherConfig,
)
from ..core.stored import load
from ..core.telegrams import System
from ..settings import source_data
from ..sources.mqtt import MQTT
from ..sources.serial import PortError, open_port
from .ownership import check_input
from .source_waveform import WaveformSteps
from .steps import Answers, Fields, Form, FormError, PartFlow, channel_choice, choice, number, reading

_DECODED = "decoded"
_STABLE_PORTS = Path("/dev/serial/by-id")
_ON_OFF = EntitySelector(EntitySelectorConfig(domain=[Platform.BINARY_SENSOR, Platform.SWITCH, "input_boolean"]))
_INVERTED: Fields = {vol.Required("inverted", default=False): BooleanSelector()}
_LINE_SYSTEM: Fields = {vol.Required("system", default=_DECODED): choice("system", (_DECODED, *System))}


def _sensor(device_class: SensorDeviceClass) -> EntitySelector:
    return EntitySelector(EntitySelectorConfig(domain=Platform.SENSOR, device_class=device_class))


class SourceSteps[ResultT: FlowResult[Any, Any]](WaveformSteps[ResultT]):
    """A step for each way that a signal arrives."""

    async def async_before_watching(self, _step_id: str, _kind: type[WatcherConfig]) -> ResultT | None:
        """Return a form that must come before that of a contact or a sensor, if any."""
        return None

    @property
    def likely_label(self) -> str | None:
        """The channel that a contact or a sensor most likely shows."""
        return next((label for config in self.settings.loads.values() for label in config.channels), None)

    @property
    def source_menu(self) -> list[str]:
        has_mqtt = self.hass.config_entries.async_entries(MQTT, include_ignore=False)
        return [
            "contact",
            "voltage",
            "power",
            "circuit",
            "waveform",
            "tone",
            "serial",
            *(["topic"] if has_mqtt else []),
        ]

    def title_of(self, config: SourceConfig) -> str:
        return self.words(f"title_{config.type}", label=config.label if isinstance(config, WatcherConfig) else "")

    async def async_step_contact(self, user_input: Answers | None = None) -> ResultT:
        return await self._async_ask_watcher("contact", ContactConfig, _ON_OFF, _INVERTED, user_input)

    async def async_step_voltage(self, user_input: Answers | None = None) -> ResultT:
        fields: Fields = {
            vol.Required("threshold", default=100): number(1, 500, UnitOfElectricPotential.VOLT),
            **_INVERTED,
            vol.Required("independent", default=self.old_source is not None): BooleanSelector(),
        }
        sensor = _sensor(SensorDeviceClass.VOLTAGE)
        return await self._async_ask_watcher("voltage", ContactConfig, sensor, fields, user_input)

    async def async_step_power(self, user_input: Answers | None = None) -> ResultT:
        fields: Fields = {vol.Required("threshold", default=100): number(1, 100_000, UnitOfPower.WATT)}
        return await self._async_ask_watcher("power", PowerConfig, _sensor(SensorDeviceClass.POWER), fields, user_input)

    async def async_step_circuit(self, user_input: Answers | None = None) -> ResultT:
        return await self._async_ask_watcher("circuit", CircuitConfig, EntitySelector(), {}, user_input)

    async def _async_ask_watcher(
        self,
        step_id: str,
        kind: type[ContactConfig | PowerConfig | CircuitConfig],
        entity: EntitySelector,
        more: Fields,
        user_input: Answers | None,
    ) -> ResultT:
        async def read(answers: Answers) -> SourceConfig:
            if kind is ContactConfig:
                check_input(self.hass, self.settings, "entity", answers["entity"])
            if not answers.get("independent", True):
                raise FormError("base", "voltage_not_independent")
            with reading("label"):
                return load(kind, answers | {"label": self.layout.find(answers["label"]).label})

        if earlier_form := await self.async_before_watching(step_id, kind):
            return earlier_form
        fields: Fields = {vol.Required("entity"): entity, vol.Required("label"): channel_choice(self.layout), **more}
        return await self.async_ask_source(Form(step_id, fields, {"label": self.likely_label}), user_input, read)

    async def async_step_tone(self, user_input: Answers | None = None) -> ResultT:
        async def read(answers: Answers) -> SourceConfig:
            check_input(self.hass, self.settings, "entity", answers["entity"])
            return load(ToneConfig, answers)

        fields: Fields = {
            vol.Required("entity"): _ON_OFF,
            vol.Required("system"): choice("system", System),
            **_INVERTED,
        }
        systems = list(self.layout.systems)
        suggested = {"system": systems[0] if len(systems) == 1 else None}
        return await self.async_ask_source(Form("tone", fields, suggested), user_input, read)

    async def async_step_serial(self, user_input: Answers | None = None) -> ResultT:
        async def read(answers: Answers) -> SourceConfig:
            port = answers["port"].strip()
            config = SerialConfig(port=port, baud_rate=int(answers["baud_rate"]), system=_system(answers))
            await self._async_check_port(config)
            return config

        ports = await self.hass.async_add_executor_job(lambda: sorted(map(str, _STABLE_PORTS.glob("*"))))
        listed = SelectSelectorConfig(options=ports, custom_value=True, mode=SelectSelectorMode.DROPDOWN)
        fields: Fields = {
            vol.Required("port"): SelectSelector(listed) if ports else TextSelector(),
            vol.Required("baud_rate", default=115200): number(300, 4_000_000, "Bd"),
            **_LINE_SYSTEM,
        }
        return await self.async_ask_source(Form("serial", fields), user_input, read)

    async def _async_check_port(self, config: SerialConfig) -> None:
        """A source holds its port open, under whichever of the port's names."""
        for source in self.settings.sources.values():
            if isinstance(source, SerialConfig) and await self.hass.async_add_executor_job(_same_port, source, config):
                if source is self.old_source:
                    return
                raise FormError("base", "source_added")
        try:
            async with open_port(config):
                pass
        except PortError as error:
            raise FormError("port", "port_failed", cause=str(error)) from error

    async def async_step_topic(self, user_input: Answers | None = None) -> ResultT:
        """A step named `mqtt` would be taken for discovery."""

        async def read(answers: Answers) -> SourceConfig:
            topic = answers["topic"].strip()
            if not topic or not topic.isprintable() or {"+", "#"} & set(topic):
                raise FormError("topic", "topic_unusable")
            return MqttConfig(topic=topic, system=_system(answers))

        form = Form("topic", {vol.Required("topic"): TextSelector(), **_LINE_SYSTEM}, {"topic": "ripple/lines"})
        return await self.async_ask_source(form, user_input, read)


def _system(answers: Answers) -> System | None:
    return None if answers["system"] == _DECODED else System(answers["system"])


def _same_port(one: SerialConfig, other: SerialConfig) -> bool:
    return other.port.isprintable() and realpath(one.port) == realpath(other.port)


class SourceFlow(SourceSteps[SubentryFlowResult], PartFlow):
    """Adds a source to a site, or changes one."""

    async def async_step_user(self, _user_input: Answers | None = None) -> SubentryFlowResult:
        await self.async_prepare(self._get_entry())
        return self.async_show_menu(step_id="user", menu_options=self.source_menu)

    async def async_step_reconfigure(self, _user_input: Answers | None = None) -> SubentryFlowResult:
        await self.async_prepare(self._get_entry())
        config = self.old_source = self.settings.sources[self._reconfigure_subentry_id]
        if isinstance(config, MqttConfig):
            return await self.async_step_topic()
        if isinstance(config, ContactConfig) and config.threshold is not None:
            return await self.async_step_voltage()
        return await self.async_go_to(config.type)

    async def async_source_done(self, config: SourceConfig) -> SubentryFlowResult:
        title = self.title_of(config)
        if self.old_source and (own_title := self._get_reconfigure_subentry().title) != self.title_of(self.old_source):
            title = own_title
        return self.save(title, source_data(config))

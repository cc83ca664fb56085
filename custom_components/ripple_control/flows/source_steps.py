"""What the steps of all sources share."""

from abc import abstractmethod
from collections.abc import Awaitable, Callable
from dataclasses import replace
from typing import Any

from homeassistant.data_entry_flow import FlowResult

from ..core.config import DecoderConfig, SourceConfig, ToneConfig, WatcherConfig
from ..core.stored import dump
from ..sources.mqtt import MQTT
from .steps import Answers, Form, FormError, Steps


class AnySourceSteps[ResultT: FlowResult[Any, Any]](Steps[ResultT]):
    """Steps that end in a source's settings."""

    old_source: SourceConfig | None = None
    """Set when a source is being changed."""

    @property
    def has_mqtt(self) -> bool:
        return bool(self.hass.config_entries.async_entries(MQTT, include_ignore=False))

    @abstractmethod
    async def async_source_done(self, config: SourceConfig) -> ResultT: ...

    async def async_ask_source(
        self, form: Form, user_input: Answers | None, read: Callable[[Answers], Awaitable[SourceConfig]]
    ) -> ResultT:
        """Show the form, filled in with the old settings if there are any, until `read` makes a source of it."""
        config: SourceConfig

        async def accept(answers: Answers) -> None:
            nonlocal config
            config = await read(answers)
            others = (source for source in self.settings.sources.values() if source is not self.old_source)
            if _essence(config) in map(_essence, others):
                raise FormError("base", "source_added")
            systems = self.layout.named_systems
            if isinstance(config, DecoderConfig) and config.system and systems and config.system not in systems:
                raise FormError("system", "system_mismatch")

        if self.old_source:
            form = replace(form, suggested=dump(self.old_source))
        return await self.async_ask(form, user_input, accept, lambda: self.async_source_done(config))


def _essence(config: SourceConfig) -> object:
    """Return what makes two sources the same. A contact that is read both ways round would always read off."""
    if isinstance(config, WatcherConfig):
        return config.type, config.entity, config.label
    return (config.entity, config.system) if isinstance(config, ToneConfig) else config

"""The steps for a gateway that passes on a smart meter's frames."""

from typing import Any

from homeassistant.data_entry_flow import FlowResult
from homeassistant.helpers.selector import TextSelector
import voluptuous as vol

from ..core.config import MqttFramesConfig, SerialFramesConfig, SourceConfig
from .ports import async_check_port, async_port_fields, check_topics, read_topic
from .source_steps import AnySourceSteps
from .steps import Answers, Form, FormError

_TOPICS = {"topic": "smart_meter/from", "send_topic": "smart_meter/to"}


class GatewaySteps[ResultT: FlowResult[Any, Any]](AnySourceSteps[ResultT]):
    """A step for each thing that can carry the frames."""

    async def async_step_frames_topic(self, user_input: Answers | None = None) -> ResultT:
        async def read(answers: Answers) -> SourceConfig:
            config = MqttFramesConfig(topic=read_topic(answers, "topic"), send_topic=read_topic(answers, "send_topic"))
            if config.topic == config.send_topic:
                raise FormError("send_topic", "topics_same")
            check_topics(self.settings, config)
            return config

        form = Form("frames_topic", {vol.Required(name): TextSelector() for name in _TOPICS}, _TOPICS)
        return await self.async_ask_source(form, user_input, read)

    async def async_step_frames_serial(self, user_input: Answers | None = None) -> ResultT:
        async def read(answers: Answers) -> SourceConfig:
            config = SerialFramesConfig(port=answers["port"].strip(), baud_rate=int(answers["baud_rate"]))
            await async_check_port(self.hass, self.settings, self.old_source, config)
            return config

        return await self.async_ask_source(Form("frames_serial", await async_port_fields(self.hass)), user_input, read)

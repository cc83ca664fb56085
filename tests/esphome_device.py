"""A model of the few ESPHome automations that the examples use. Anything else in them fails the test."""

import re

SECONDS = {"s": 1, "min": 60, "h": 3600}


def seconds(period):
    count, unit = re.fullmatch(r"(\d+)(\D+)", period).groups()
    return int(count) * SECONDS[unit]


class Device:
    """Runs a configuration's intervals from power-on. `on` is the state of its one switch or binary sensor."""

    def __init__(self, config):
        self.on = "switch" in config and {"ALWAYS_ON": True, "ALWAYS_OFF": False}[config["switch"][0]["restore_mode"]]
        self.has_home_assistant = False
        self.moves = []
        """Each as (whole minutes since power-on, position)."""
        self.published = []
        self._intervals = [(seconds(each["interval"]), each["then"]) for each in config["interval"]]
        self._now = 0
        self._last_false = {}

    def run(self, *, hours=0, minutes=0):
        tick = min(period for period, _ in self._intervals)
        for _ in range((hours * 60 + minutes) * 60 // tick):
            self._now += tick
            # ESPHome watches a `for` all the time, so one that a move makes true counts from that move.
            for _, actions in self._intervals:
                self._holds(actions[0]["if"]["condition"])
            for period, actions in self._intervals:
                if self._now % period == 0:
                    self._do(actions)

    def _do(self, actions):
        for action in actions:
            match action:
                case {"if": branch}:
                    self._do(branch["then"] if self._holds(branch["condition"]) else branch.get("else", ()))
                case {"switch.turn_on": _} | {"switch.turn_off": _}:
                    self.on = "switch.turn_on" in action
                    self.moves.append((self._now // 60, "on" if self.on else "off"))
                case _:
                    self.published.append(action["mqtt.publish"])

    def _holds(self, condition):
        match condition:
            case {"for": {"time": time, "condition": inner}}:
                if not self._holds(inner):
                    self._last_false[id(condition)] = self._now
                return self._now - self._last_false.get(id(condition), 0) >= seconds(time)
            case {"and": parts}:
                return all(map(self._holds, parts))
            case {"not": inner}:
                return not self._holds(inner)
            case {"api.connected": {"state_subscription_only": True}}:
                return self.has_home_assistant
            case {"switch.is_on": _} | {"binary_sensor.is_on": _} | {"switch.is_off": _}:
                return self.on != ("switch.is_off" in condition)
        raise NotImplementedError(condition)

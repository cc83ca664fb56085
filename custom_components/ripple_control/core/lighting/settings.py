"""A household's lights, as they are stored."""

from dataclasses import dataclass

from .burn import Pattern, Place
from .profiles import profile_pattern
from .regimes import dusk_to_dawn, regime_pattern


@dataclass(frozen=True, slots=True, kw_only=True)
class LightSettings:
    """Lamps that burn together. With no profile and no regime, they burn from sunset to sunrise."""

    entities: tuple[str, ...] = ()
    watts: float
    count: int = 1
    profile: int | None = None
    regime: str | None = None
    hours: float | None = None
    times: str | None = None
    billing: bool = False
    """It keeps to the network's billing calendar, and not to the home's own sun and zone."""
    channel: str | None = None
    """A lighting channel, which gives on and off in the sun's place."""
    brightness: tuple[int, ...] = ()
    """In per cent, for each step. A step that has none is as bright as its share of the power."""
    power: str | None = None

    @property
    def kilowatts(self) -> float:
        return self.watts * self.count / 1000

    def pattern(self, home: Place) -> Pattern:
        place = None if self.billing else home
        if self.profile is not None:
            return profile_pattern(self.profile, place)
        if self.regime is not None:
            return regime_pattern(self.regime, hours=self.hours, times=self.times, place=place)
        return dusk_to_dawn(home)

    def brightness_at(self, step: int, pattern: Pattern) -> int:
        return self.brightness[step] if step < len(self.brightness) else round(pattern.levels[step] * 100)

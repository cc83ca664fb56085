# Home Assistant puts probatio in voluptuous's place at run time, and its own annotations name probatio.
from probatio import *  # noqa: F403

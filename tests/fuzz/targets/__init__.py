"""A module for each parser, with its `TARGET`."""

from pkgutil import iter_modules

NAMES = [module.name for module in iter_modules(__path__)]

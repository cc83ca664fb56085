"""Runs the command line as `python -m ripple_control`."""

import sys

from .cli import main

sys.exit(main())

"""The demo's launcher, with clocks that can be moved and with the probe. Its one argument is its settings, in JSON."""

import json
from pathlib import Path
import shutil
import sys

import movable_clock as clock


def main(folder, port, clock_lead, switches):
    clock.install(clock_lead)
    shutil.copytree(Path(__file__).parent / "probe", Path(folder, "custom_components", "probe"), dirs_exist_ok=True)

    from ripple_control_demo import launcher  # noqa: PLC0415 - after the clocks

    boot = launcher.async_boot
    launcher.async_boot = lambda folder, configuration: boot(folder, configuration | {"probe": switches})
    return launcher.run(Path(folder), port, "orion", quiet=True)


if __name__ == "__main__":
    sys.exit(main(**json.loads(sys.argv[1])))

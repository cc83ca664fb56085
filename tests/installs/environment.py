"""Virtual environments, filled from the index that pip is configured with."""

from functools import cached_property
import os
from pathlib import Path
import subprocess
import sys


def run(*command, cwd, code=0):
    """Return what it printed. Nothing of the checkout or of its environment is on the path."""
    result = subprocess.run(command, cwd=cwd, env=variables(), capture_output=True, text=True, check=False)
    assert result.returncode == code, result.stdout + result.stderr
    return result.stdout + result.stderr


def variables(**more):
    return {name: value for name, value in os.environ.items() if not name.startswith("PYTHON")} | more


class Environment:
    """One that stands `on` another sees its packages, so Home Assistant is installed once for all that share it."""

    def __init__(self, folder, *, python=sys.executable, on=None):
        self.folder = folder
        self.python = folder / "bin" / "python"
        self.command = folder / "bin" / "ripple-control"
        run(python, "-m", "venv", "--without-pip", folder, cwd=folder)
        (own,) = folder.glob("lib/python3.??/site-packages")
        self.site_packages = [own, *(on.site_packages if on else ())]
        (own / "beneath.pth").write_text("".join(f"{path}\n" for path in self.site_packages[1:]))

    def install(self, *arguments):
        pip = (sys.executable, "-m", "pip", "--python", self.python)
        run(*pip, "install", "--quiet", "--no-compile", *arguments, cwd=self.folder)
        return self

    def install_at_home_assistants_pins(self, *requirements):
        """As Home Assistant itself installs an integration's requirements."""
        constraints = Path(self.evaluate("homeassistant", "__file__")).with_name("package_constraints.txt")
        return self.install("--constraint", constraints, *requirements)

    def evaluate(self, module, expression):
        program = f"import {module}; print({module}.{expression})"
        return run(self.python, "-c", program, cwd=self.folder).strip()

    def has(self, module):
        return self.evaluate("importlib.util", f"find_spec({module!r})") != "None"


class Release:
    """A Home Assistant in three environments, each made when it is first wanted."""

    def __init__(self, requirement, needs, furniture, new_environment):
        self._requirement, self._needs, self._furniture = requirement, needs, furniture
        self._new_environment = new_environment
        self.version = None

    @cached_property
    def alone(self):
        environment = self._new_environment().install(self._requirement)
        self.version = environment.evaluate("homeassistant.const", "__version__")
        return environment

    @cached_property
    def bare(self):
        """With the manifest's requirements."""
        return self._new_environment(on=self.alone).install_at_home_assistants_pins(*self._needs)

    @cached_property
    def furnished(self):
        """With the frontend too, and what that needs."""
        return self._new_environment(on=self.bare).install_at_home_assistants_pins(*self._furniture)

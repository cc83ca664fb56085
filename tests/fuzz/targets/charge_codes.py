"""A charge code, as `lighting code` explains it."""

from custom_components.ripple_control.core.cli.lighting import code as explain
from custom_components.ripple_control.core.lighting.codes import read_charge_code
from tests.fuzz.target import Target
from tests.fuzz.use import command_accepts, or_refused


@or_refused
def read(data):
    text = data.decode(errors="replace")
    if code := read_charge_code(text):
        assert read_charge_code(code.digits) == code
        assert command_accepts(explain, *["--json"] * (len(data) % 2), "--", text)


TARGET = Target(
    read,
    [b"0100600000100", b"14 0070 1000 050", b"9,200,000,000,100.00", b"8130050000100", b"7902050", b"6001050000100"],
    64,
)

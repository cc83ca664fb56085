"""An inventory as text, through `lighting check` and `lighting estimate`."""

import custom_components.ripple_control.core.cli.lighting.check
import custom_components.ripple_control.core.cli.lighting.estimate  # noqa: F401 - imported here to be instrumented
from tests.core.cli.inventory.samples import HEADINGS, commas, fixed
from tests.fuzz.target import Target
from tests.fuzz.use import command_accepts

_FORMS = ([], ["--json"], ["--csv"])


def read(data):
    form = _FORMS[len(data) % len(_FORMS)]
    checked = command_accepts("lighting", "check", *form, file=data)
    return command_accepts("lighting", "estimate", "--year=2026", *form, file=data) or checked


TARGET = Target(
    read,
    [
        (HEADINGS + commas() + commas(cms="A1", regime="998", controls="1", control_code="9200000000100")).encode(),
        (fixed() + fixed(code="8130050000100")).encode(),
        commas(road='"High St, North"', code="7902050000100").encode("utf-16"),
        b"sep=;\nMPRN;Profile;Watts;Count\n10000000001;11;70,5;1 000\n1,0000000002E+10;14;35;2\nTotal;;;3\n",
        b"Charge Code,Switch Regime,Circuit Watts,Annual Hours,Dimmed Hours\n0100600000050,808,60,4100,900",
        b"TMPRN\tBurn Hour Calendar\tBillable Wattage\n1\tD2D\t70\n",
    ],
    8192,
)

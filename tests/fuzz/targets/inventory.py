"""An inventory as text, through `lighting check` and `lighting estimate`."""

from custom_components.ripple_control.core.cli.lighting import check, estimate
from tests.core.cli.inventory.samples import HEADINGS, commas, fixed
from tests.fuzz.target import Target
from tests.fuzz.use import FILE, command_accepts

_FORMS = ([], ["--json"], ["--csv"])


def read(data):
    form = _FORMS[len(data) % len(_FORMS)]
    checked = command_accepts(check, FILE, *form, file=data)
    return command_accepts(estimate, FILE, "--year=2026", *form, file=data) or checked


TARGET = Target(
    read,
    [
        (HEADINGS + commas() + commas(cms="A1", regime="998", controls="1", control_code="9200000000100")).encode(),
        (fixed() + fixed(code="8130050000100")).encode(),
        commas(road='"High St, North"', code="7902050000100").encode("utf-16"),
        b"sep=;\nMPRN;Profile;Watts;Count\n10000000001;11;70,5;1 000\n1,0000000002E+10;14;35;2\nTotal;;;3\n",
        b"Charge Code,Switch Regime,Circuit Watts,Annual Hours,Dimmed Hours\n0100600000050,808,60,4100,900",
        (HEADINGS.replace("\n", ",Watts\n") + commas(regime="393").replace("\n", ",60\n")).encode(),
        b"Charge Code,Regime,Day Watts,Night Watts,Night Hours\n7902050000100,001,50,20,4000\n",
        b"Regime|Quiescent Watts|Dim Watts|Bright Watts|Dim Hours|Bright Hours\n1|5|20|50|100|200\n",
        b"TMPRN\tBurn Hour Calendar\tBillable Wattage\n1\tD2D\t70\n",
    ],
    8192,
)

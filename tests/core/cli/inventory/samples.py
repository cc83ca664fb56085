"""Inventories for the tests to vary."""

from io import BytesIO
from pathlib import Path

from openpyxl import Workbook

SHARED = Path(__file__).parents[4].parent / "shared" / "data" / "lighting"
# Section 4.2: each field's width, and a value for it.
_FIELDS = {
    "reference": (8, "20100001"),
    "town": (30, "Exampleton"),
    "road": (30, "High Street"),
    "location": (20, "Outside 1"),
    "unit_type": (1, "L"),
    "unit": (12, "HS1"),
    "cms": (12, ""),
    "code": (13, "0100600000100"),
    "items": (3, "002"),
    "regime": (3, "001"),
    "controls": (1, "0"),
    "control_code": (13, "0000000000000"),
    "east": (11, "430100"),
    "north": (11, "290100"),
    "exit_point": (1, "Y"),
}
HEADINGS = (
    "Road Reference,Town,Road Name,Location,Unit Type,Unit Identity,CMS Unit Reference,Charge Code,No. of Items,"
    "Switch Regime,No. of Controls,Control Charge Code,Easting,Northing,Exit Point\n"
)


def fields(**changes):
    return [changes.get(name, value) for name, (_, value) in _FIELDS.items()]


def commas(**changes):
    return ",".join(fields(**changes)) + "\n"


def fixed(**changes):
    return "".join(changes.get(name, value).ljust(width) for name, (width, value) in _FIELDS.items()) + "\n"


def workbook(**sheets):
    book = Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(saved := BytesIO())
    return saved.getvalue()

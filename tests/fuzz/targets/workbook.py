"""An inventory as a workbook: its archive's bytes, or its XML parts with a NUL between each."""

from io import BytesIO
from zipfile import ZipFile, ZipInfo

from custom_components.ripple_control.core.cli.lighting import estimate
from tests.fuzz.target import Target
from tests.fuzz.use import FILE, command_accepts

_SCHEMAS = "http://schemas.openxmlformats.org"
_MAIN = f'xmlns="{_SCHEMAS}/spreadsheetml/2006/main"'
_LINKS = f"{_SCHEMAS}/officeDocument/2006/relationships"
_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml"
_PARTS = {
    "xl/sheet.xml": f'<worksheet {_MAIN}><sheetData><row r="1"><c r="A1" t="s"><v>0</v></c><c t="s"><v>1</v></c>'
    '<c t="inlineStr"><is><t>Count</t></is></c></row>'
    '<row r="2"><c r="A2"><v>11</v></c><c r="B2"><f>35*2</f><v>70</v></c>'
    '<c r="C2"><v>2.0</v></c><c s="1"><v>46000</v></c><c t="b"><v>1</v></c></row></sheetData></worksheet>',
    "xl/strings.xml": f"<sst {_MAIN}><si><t>Profile</t></si><si><t>Watts</t></si></sst>",
    "xl/styles.xml": f'<styleSheet {_MAIN}><cellXfs><xf numFmtId="0"/><xf numFmtId="14"/></cellXfs></styleSheet>',
    "xl/workbook.xml": f'<workbook {_MAIN} xmlns:r="{_LINKS}"><sheets><sheet name="Lamps" sheetId="1" r:id="a"/>'
    "</sheets></workbook>",
}
_FIXED_PARTS = {
    "xl/_rels/workbook.xml.rels": f'<Relationships xmlns="{_SCHEMAS}/package/2006/relationships">'
    f'<Relationship Id="a" Type="{_LINKS}/worksheet" Target="sheet.xml"/></Relationships>',
    "[Content_Types].xml": f'<Types xmlns="{_SCHEMAS}/package/2006/content-types">'
    f'<Override PartName="/xl/workbook.xml" ContentType="{_TYPE}.sheet.main+xml"/>'
    f'<Override PartName="/xl/strings.xml" ContentType="{_TYPE}.sharedStrings+xml"/></Types>',
}


def read(data):
    file = data if data.startswith(b"PK") else _zipped(data)
    return command_accepts(estimate, FILE, "--year=2026", *["--json"] * (len(data) % 2), file=file)


def _zipped(data):
    with ZipFile(saved := BytesIO(), "w") as archive:
        for name, part in (*zip(_PARTS, data.split(b"\0"), strict=False), *_FIXED_PARTS.items()):
            archive.writestr(ZipInfo(name), part)
    return saved.getvalue()


_XML = "\0".join(_PARTS.values()).encode()
TARGET = Target(read, [_XML, _zipped(_XML)], 8192)

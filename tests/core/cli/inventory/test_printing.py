import csv

import pytest

from custom_components.ripple_control.core.cli import main

from .samples import commas, fields, workbook


def test_the_table_says_what_was_assumed_and_left_out(argv_for, output_of):
    book = workbook(Lamps=[["Our lamps"], ["ID", "Watts", "Regime"], ["A", 1000, 1], ["Total"]], Notes=[["Hello"]])
    text = output_of(*argv_for("estimate", book))
    assert [line.split() for line in text.splitlines()[1:3]] == [["3", "A", "8,766.000"], ["Total", "8,766.000"]]
    for words in ("each row is one item", "Left out row 1", "Left out row 4", 'Left out sheet "Notes"', "an estimate"):
        assert words in text


@pytest.mark.parametrize("name", ["=1+1", "+1", "-1", "@A1", "\t=1+1", "a;=1+1", 'a;"=1+1', "a\n=1+1", 'a",=1+1'])
def test_no_text_in_csv_becomes_a_formula(argv_for, output_of, name):
    quoted = name.replace('"', '""')
    lines = output_of(*argv_for("estimate", f'ID\tWatts\tRegime\n"{quoted}"\t1000\t1', "--csv")).splitlines()
    _, row = csv.reader(lines)
    assert (row[0], row[2]) == ("2", "8766.000000")
    for delimiter in ",;":
        cells = [cell for row in csv.reader(lines, delimiter=delimiter) for cell in row]
        assert not any(cell.lstrip().startswith(("=", "+", "-", "@")) for cell in cells)


@pytest.mark.parametrize("form", [(), ("--csv",), ("--json",)])
@pytest.mark.parametrize("command", ["estimate", "check"])
def test_no_text_drives_the_terminal(argv_for, capsys, command, form):
    line = commas(unit="\x1b[2J\x9b\u202e", unit_type="\x07", code="8130560000100")
    assert main(argv_for(command, line, *form)) == 1
    out = capsys.readouterr().out
    assert "Unit Type" in out
    assert out.replace("\n", "").isprintable()


def test_the_summary_as_csv_can_be_estimated(argv_for, output_of, estimated):
    line = commas(code="8130560000100", regime="010", controls="1", control_code="9200030000100")
    summary = output_of(*argv_for("check", line * 2, "--csv"))
    assert summary.splitlines()[1:] == ["8130560000100,010,4,,", "9200030000100,010,2,,"]
    assert estimated(summary)["kwh"] == pytest.approx((4 * 560 * 50 + 2 * 3 * 8716) / 1000)


@pytest.mark.parametrize("form", [(), ("--csv",), ("--json",)])
@pytest.mark.parametrize("command", ["estimate", "check"])
def test_a_sheet_that_was_not_read_is_named_in_every_form(argv_for, output_of, command, form):
    book = workbook(North=[fields(code="8130560000100")], South=[["Wats", "Regime"], [60, 1]], Blank=[])
    printed = str(output_of(*argv_for(command, book, *form)))
    assert ("South" in printed, "Blank" in printed) == (True, False)

"""`encode`, read back by the standard library and by `decode`."""

import io
import json
import wave

import numpy as np
import pytest

from custom_components.ripple_control.core.cli import main


def test_the_waveform_is_as_the_guide_says(capsysbinary):
    assert main(["encode", "104", "20=ON", "--out", "-", "--rate", "2000", "--level", "1.5%"]) == 0

    with wave.open(io.BytesIO(capsysbinary.readouterr().out)) as file:
        assert file.getparams()[:4] == (1, 2, 2000, 26400)
        samples = np.frombuffer(file.readframes(26400), "<i2")
    # The last 0.4 s of each slot of 0.6 s, from 3 s on.
    slots = samples[6000:20400].reshape(12, 1200)[:, 400:] * np.hanning(800)
    carrier, mains = (abs(slots @ np.exp(2j * np.pi * hertz * np.arange(800) / 2000)) for hertz in (317, 50))
    assert 100 * carrier / mains == pytest.approx([1.5 * int(bit) for bit in "110111001000"], abs=0.02)


@pytest.mark.parametrize(
    ("commands", "rate", "signal"),
    [
        ({"11 A 13": "on", "03 A 11": "off", "104 20": "off", "52": "on", "21 A 10": "on"}, "2000", []),
        ({"11 A 10": "on", "11 A 25": "off"}, "400", []),
        ({"100 13": "off"}, "44100", ["--carrier", "decabit=750", "--mains", "60"]),
    ],
)
def test_decode_reads_it_back(output_of, capsys, tmp_path, commands, rate, signal):
    out = str(tmp_path / "a.wav")
    output_of("encode", *map("=".join, commands.items()), "--out", out, "--rate", rate, "--level", "0.55", *signal)

    assert main(["decode", "--json", out, *signal]) == 0

    lines = map(json.loads, capsys.readouterr().out.splitlines())
    assert [(each["label"], each["state"]) for line in lines for each in line["commands"]] == list(commands.items())


@pytest.mark.parametrize(
    ("argv", "cause"),
    [
        (["11A13"], "not LABEL=on or LABEL=off"),
        (["11A13=on", "52=once"], '"52=once"'),
        (["11A26=on"], "unknown channel"),
        (["52=on", "--rate", "400"], "400 Hz is too low for a carrier of 317 Hz"),
        (["52=on", "--rate", "0"], "from 400 to 192000"),
        (["52=on", "--level", "nan"], "not a percentage"),
        (["52=on", "--out", "."], "Is a directory"),
    ],
)
def test_a_refusal_leaves_the_old_file(refusal_of, tmp_path, argv, cause):
    (out := tmp_path / "a.wav").write_text("old")

    assert cause in refusal_of("encode", "--out", str(out), *argv)
    assert out.read_text() == "old"

"""The survey finds carriers, and nothing else on a dirty mains."""

import numpy as np
import pytest

from custom_components.ripple_control.core.receiver.survey import Survey

RATE = 4000
TIMES = np.arange(60 * RATE) / RATE
PULSES = (TIMES > 10) & (TIMES < 20) & (TIMES % 1 < 0.4)
HARMONICS = {1: 100, 3: 5, 5: 6, 6: 0.5, 7: 5, 11: 3, 21: 0.2, 23: 1.5, 31: 0.5}


def sine(hertz):
    return np.sin(2 * np.pi * hertz * TIMES)


def mains(ending_at=50):
    angle = 2 * np.pi * np.cumsum(np.linspace(50, ending_at, len(TIMES))) / RATE
    noise = np.random.default_rng(1).normal(0, 0.02 * np.sqrt(RATE / 4), len(TIMES))
    return noise + sum(level * np.sin(order * angle) for order, level in HARMONICS.items())


def tones_in(samples, blocks=1):
    survey = Survey(RATE)
    for block in np.array_split((samples / 200).astype(np.float32), blocks):
        survey.feed(block)
    return survey.tones


@pytest.mark.parametrize("hertz", [110, 183.3, 283.3, 492, 1042, 1600])
def test_a_carrier(hertz):
    (tone,) = tones_in(mains() + 0.8 * PULSES * sine(hertz))

    assert (tone.hertz, tone.first) == pytest.approx((hertz, 10), abs=0.5)
    assert (tone.level, tone.pulses) == (pytest.approx(0.8, rel=0.1), 10)


def test_a_carrier_on_a_harmonic():
    assert [round(tone.hertz) for tone in tones_in(mains() + 2 * PULSES * sine(1050))] == [1050]


def test_two_carriers_in_any_blocks():
    samples = mains(47) + PULSES * (sine(175) + sine(317))

    assert [round(tone.hertz) for tone in tones_in(samples)] == [175, 317]
    assert tones_in(samples, 997) == tones_in(samples)


@pytest.mark.parametrize(
    "samples",
    [
        pytest.param(mains(47), id="falling"),
        pytest.param(mains(52), id="rising"),
        pytest.param(mains() + 30 * (TIMES % 2 < 0.002), id="clicks"),
        pytest.param(mains() * (1 - 0.2 * (TIMES % 7 < 0.33)), id="dips"),
        pytest.param(mains() * (TIMES % 9 < 5), id="outages"),
        pytest.param(mains() + sine(450) * (abs(TIMES - 20) < 2), id="appliance"),
        pytest.param(mains() + sine(433) * (abs(TIMES - 30) < 15), id="long_tone"),
        pytest.param(np.where(TIMES % 11 < 0.01, np.nan, mains()), id="not_numbers"),
    ],
)
def test_no_carrier(samples):
    assert tones_in(samples) == []

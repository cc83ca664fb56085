"""Recordings that owe nothing to the product's own synthesiser."""

import struct

import numpy as np

RATE = 4000
# The guide's timing for Decabit 104 20 on: a start pulse and positions 1, 3, 4, 5 and 8, each of 0.6 s.
NIGHT_ON = [(0, 1.2), (1.8, 3.6), (4.8, 5.4)]
NIGHT_OFF = [(0, 0.6), (1.2, 1.8), (3.6, 4.8), (5.4, 6.6)]


def tone(hertz, seconds, rate=RATE):
    return np.sin(2 * np.pi * hertz * np.arange(round(seconds * rate)) / rate)


def ripple(bursts, hertz, start, seconds, rate=RATE):
    times = np.arange(round(seconds * rate)) / rate - start
    return 0.005 * sum((rise <= times) & (times < fall) for rise, fall in bursts) * tone(hertz, seconds, rate)


def telegram(bursts=NIGHT_ON, *, mains=50, carrier=317, rate=RATE):
    """Twelve seconds of the mains, with a telegram of 1 % from 3 s on."""
    return 0.5 * tone(mains, 12, rate) + ripple(bursts, carrier, 3, 12, rate)


def pcm(samples):
    return np.rint(np.asarray(samples) * 32767).astype("<i2").tobytes()


def chunk(name, body, size=None):
    return name + struct.pack("<I", len(body) if size is None else size) + body + b"\0" * (len(body) % 2)


def wav(samples, rate=RATE, *, size=None, before=b"", after=b""):
    channels = 1 if np.ndim(samples) == 1 else samples.shape[1]
    layout = chunk(b"fmt ", struct.pack("<HHIIHH", 1, channels, rate, rate * channels * 2, channels * 2, 16))
    return chunk(b"RIFF", b"WAVE" + before + layout + chunk(b"data", pcm(samples), size) + after, size)

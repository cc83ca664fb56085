"""The start of a WAV file, ahead of a little of the mains, through `decode`."""

from io import BytesIO
import struct

from custom_components.ripple_control.core.cli import decode
from custom_components.ripple_control.core.cli.audio.wav import FrameReader, OtherFormatError, read_header
from custom_components.ripple_control.core.errors import InputError
from tests.core.cli.sounds import chunk, pcm, tone
from tests.fuzz.target import Target
from tests.fuzz.use import FILE, check_error, command_accepts

_RATE = 4000
_MAINS = pcm(0.5 * tone(50, 2, _RATE))


def read(data):
    stream = BytesIO(data + _MAINS)
    try:
        header = read_header(stream.read)
    except OtherFormatError:
        return False  # ffmpeg's to read
    except InputError as error:
        check_error(error)
        return False
    frames = FrameReader(stream.read, header).read(100)
    assert frames is None or frames.shape[1] == header.channels
    command_accepts(decode, FILE, *(["--survey", "--json"] if len(data) % 3 == 1 else []), file=stream.getvalue())
    return True


def _start(coding, channels, width, more=b""):
    layout = struct.pack("<HHIIHH", coding, channels, _RATE, _RATE * channels * width, channels * width, 8 * width)
    return b"RIFF\0\0\0\0WAVE" + chunk(b"LIST", b"note") + chunk(b"fmt ", layout + more) + b"data\0\0\0\0"


TARGET = Target(
    read,
    [
        *(_start(1, channels, width) for channels, width in ((1, 1), (1, 2), (2, 2), (2, 3), (1, 4))),
        *(_start(3, channels, width) for channels, width in ((1, 4), (2, 4), (1, 8))),
        _start(0xFFFE, 1, 2, struct.pack("<HHIH14x", 22, 16, 4, 1)),
    ],
    256,
)

import pytest

from custom_components.ripple_control.core.errors import InputError
from custom_components.ripple_control.core.receiver.ffmpeg import cause_of_failure, input_arguments


@pytest.mark.parametrize(
    ("text", "kind", "name"),
    [
        (" hw:1 ", "alsa", "hw:1"),
        ("plughw:CARD=Device,DEV=0", "alsa", "plughw:CARD=Device,DEV=0"),
        ("default", "alsa", "default"),
        ("pulse", "pulse", "default"),
        ("pulse:alsa_input.usb-0d8c_USB-00.mono", "pulse", "alsa_input.usb-0d8c_USB-00.mono"),
    ],
)
def test_a_sound_device_is_read_by_its_own_driver(text, kind, name):
    arguments = input_arguments(text)
    assert (arguments[arguments.index("-f") + 1], arguments[-2:]) == (kind, ["-i", name])


@pytest.mark.parametrize("url", ["tcp://pi.example:9000", "https://me:key@pi.example/a.wav?b=c", "rtsp://pi.example/a"])
def test_a_stream_can_lead_to_no_file(url):
    arguments = input_arguments(url)
    assert arguments[-2:] == ["-i", url]
    assert "file" not in arguments[arguments.index("-protocol_whitelist") + 1]


@pytest.mark.parametrize(
    "text",
    [
        *("", "-y", "mains.wav", "/mains.wav", "file:///mains.wav", "concat:a|b", "pipe:0", "tee:hw:1,out"),
        *("hw:1 -y", "hw:1\n-y", "pulse:-y", "udp://pi.example:9000", "http://", "http://[", "http://pi.example/a b"),
        *("tcp://pi.example", "tcp://pi.example:99999", "tcp://pi.example:9000?listen"),
    ],
)
def test_anything_else_is_refused(text):
    with pytest.raises(InputError, match="is not a sound device"):
        input_arguments(text)


@pytest.mark.parametrize(
    ("complaints", "cause"),
    [
        ("\n", None),
        ("http://me:key@pi.example/a?key=b Invalid data.\n", "http://pi.example/a Invalid data"),
        ("[alsa @ 0x55d0] cannot open hw:9 (No such card)\nhw:9: I/O error\n", "cannot open hw:9 (No such card)"),
        ("[alsa @ 0x1] cannot open hw:9\n[in#0 @ 0x2] Error opening input\nError opening files\n", "cannot open hw:9"),
    ],
)
def test_the_cause_of_a_failure_is_found(complaints, cause):
    assert cause_of_failure(complaints) == cause

"""Draws each carrier's envelope, with the thresholds and what was decoded."""

from collections.abc import Sequence
from math import inf
from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..errors import InputError
from ..receiver.pulses import FLOOR, WEAKEST_START
from ..receiver.tuning import Carrier
from ..reports import Telegram
from .sketch import Sketch
from .terminal import cause_of, state_word

_WIDTH = 12
_PANEL_HEIGHT = 2.6
_LEGEND_HEIGHT = 0.4
_HEADROOM = 1.45
_CAPTIONS_ACROSS = 9
_MINUTE = 60
_LONGEST_IN_SECONDS = 600


def save_plot(sketches: Sequence[Sketch], path: Path) -> None:
    """Draw a panel for each carrier of each recording."""
    panels = [(sketch, carrier) for sketch in sketches for carrier in sketch.outlines]
    figure = Figure(figsize=(_WIDTH, _PANEL_HEIGHT * len(panels) + _LEGEND_HEIGHT), layout="constrained")
    for row, (sketch, carrier) in enumerate(panels, 1):
        _draw(figure.add_subplot(len(panels), 1, row), sketch, carrier)
    handles, labels = figure.axes[0].get_legend_handles_labels()
    figure.legend(handles, labels, loc="outside lower center", ncols=len(labels), frameon=False)
    try:
        figure.savefig(path)
    except OSError as error:
        raise InputError("plot_unsaved", "{path}: {cause}", path=str(path), cause=cause_of(error)) from error


def _draw(axes: Axes, sketch: Sketch, carrier: Carrier) -> None:
    outline, pulses = sketch.outlines[carrier], sketch.pulses[carrier]
    unit, unit_name = (1, "seconds") if outline.seconds <= _LONGEST_IN_SECONDS else (_MINUTE, "minutes")
    times, levels = outline.points
    axes.plot(times / unit, levels, color="tab:blue", linewidth=1, label="envelope")
    axes.hlines(
        [pulse.level / 2 for pulse in pulses],
        [pulse.rise / unit for pulse in pulses],
        [pulse.fall / unit for pulse in pulses],
        color="tab:orange",
        linewidth=4,
        label="pulse, timed at half its level",
    )
    axes.axhline(WEAKEST_START, color="tab:red", linestyle="--", linewidth=0.8, label="weakest start pulse")
    axes.axhline(FLOOR, color="tab:gray", linestyle=":", linewidth=0.8, label="ignored below")
    captioned = -inf
    for telegram in sketch.telegrams:
        if telegram.system != carrier.system:
            continue
        axes.axvline(telegram.time / unit, color="tab:green", linewidth=0.8)
        if telegram.time - captioned >= outline.seconds / _CAPTIONS_ACROSS:
            captioned = telegram.time
            place = (telegram.time / unit, 0.97)
            axes.text(*place, _caption(telegram), transform=axes.get_xaxis_transform(), va="top", size=8, clip_on=True)
    # Scaled to the pulses, since a glitch can be far higher.
    top = _HEADROOM * max([2 * WEAKEST_START, *(pulse.level for pulse in pulses)])
    axes.set(xlim=(0, outline.seconds / unit), ylim=(0, top), xlabel=unit_name, ylabel="% of the mains")
    title = f"{sketch.name}: {carrier.system.title()} at {carrier.hertz:g} Hz"
    axes.set_title(title, loc="left", fontsize=10, parse_math=False)


def _caption(telegram: Telegram) -> str:
    if not telegram.commands:
        return " no known channel"
    first, *others = telegram.commands
    return f" {first.label} {state_word(first.on)}" + (f"\n and {len(others)} more" if others else "")

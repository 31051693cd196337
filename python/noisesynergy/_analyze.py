"""The analysis of a whole recording."""

import json
import os
import tempfile
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, Literal

from ._curves import add_curves_on_use
from ._options import flags
from ._program import Program
from ._results import Result

Time = float | str
File = str | os.PathLike[str]


def analyze(
    data: Any,
    onsets: Any = None,
    *,
    stimuli: Any = None,
    labels: Any = None,
    unit_ids: Any = None,
    bin: Time | None = None,
    duration: Time | Mapping[str, Time] | None = None,
    response: Literal["binary", "counts"] | None = None,
    window: tuple[Time, Time] | str | None = None,
    discriminate: Iterable[Any] | None = None,
    epochs: Mapping[str, tuple[int, int | None] | str] | Sequence[str] | None = None,
    rate_matched: bool = False,
    realign: bool = False,
    units: Iterable[Any] | None = None,
    exclude_units: Iterable[Any] | None = None,
    exclude_repeats: Iterable[Any] | None = None,
    last: int | None = None,
    populations: Mapping[str, Iterable[Any]] | None = None,
    history: int | None = None,
    methods: Iterable[str] | None = None,
    shrinkage: float | None = None,
    precision: float | str | None = None,
    intervals: bool = True,
    seed: int | None = None,
    self_check: bool = False,
    curves: bool = False,
    report: File | None = None,
    export: File | None = None,
    progress: bool = True,
    **others: Any,
) -> Result:
    """Estimates information and noise synergy, as `noisesynergy analyze` does.

    data is one of:
      - the path of a recording;
      - a raster [bin, repeat, unit], whose bins are `bin` wide;
      - counts [trial, unit], with each trial's `stimuli` and the window's `duration`;
      - spike times in seconds: a list or dict with each unit's, or one vector with `unit_ids`;
      - a pynapple TsGroup, a SpikeInterface sorting, or Neo's SpikeTrains, Segment or Block.

    onsets are times, a path, a pynapple IntervalSet or Ts, or a Neo Event. `labels` is another
    name for `stimuli`, except with a path, where it chooses clusters as --labels does.

    Every option of the command is a keyword, with _ for -. Times are seconds, or text like "20ms".

    The curves against the repeats take a fit for each point. They are made when first used, as by
    `plot`, which reads the data again; or at once with `curves=True`.
    """
    options = dict(locals())
    for own in ("data", "labels", "unit_ids", "curves", "progress", "others"):
        del options[own]
    options |= others
    if labels is not None:
        options["labels" if _is_file(data) else "stimuli"] = labels

    def run(more: dict[str, Any]) -> tuple[dict[str, Any], Program]:
        with tempfile.TemporaryDirectory(prefix="noisesynergy-") as folder:
            given = options | more
            path = _as_files(data, unit_ids, Path(folder), given)
            program = Program(["analyze", os.path.abspath(path), *flags(given), "--json"])
            try:
                return json.loads(program.result(progress)), program
            finally:
                program.stop()

    update, program = run({"no_curves": not curves})
    if "trend" not in update["statuses"]:
        add_curves_on_use(update, lambda: run({"self_check": False})[0])
    program.warn(stacklevel=2)
    notes = [line.removeprefix("note: ") for line in program.said if line.startswith("note: ")]
    return Result.from_json(update, notes)


def _is_file(value: Any) -> bool:
    return isinstance(value, (str, os.PathLike))


def _as_files(data: Any, unit_ids: Any, folder: Path, options: dict[str, Any]) -> File:
    def in_memory(name: str) -> bool:
        return options.get(name) is not None and not _is_file(options[name])

    path: File = data
    if not _is_file(data) or in_memory("onsets") or in_memory("stimuli"):
        from . import _inputs  # Files need no NumPy.

        if not _is_file(data):
            path = _inputs.write_data(data, unit_ids, folder, options)
        if in_memory("onsets"):
            _inputs.write_onsets(folder, options)
        if in_memory("stimuli"):
            _inputs.write_stimuli(folder, options)
    return path

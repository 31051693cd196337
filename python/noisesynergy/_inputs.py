"""Writes arrays and other libraries' objects as a file that the program reads.

Objects are known by their public methods, so none of those libraries is imported.
"""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._program import NoiseSynergyError

Array = NDArray[Any]

# Seconds between trials that came without a common clock, when they are laid on one.
PAUSE = 10.0


def write_data(data: Any, unit_ids: Any, folder: Path, options: dict[str, Any]) -> Path:
    """Returns INPUT, and changes the options to go with it."""
    if unit_ids is None and isinstance(data, np.ndarray) and data.dtype != object and data.ndim > 1:
        return _write_array(data, folder, options)
    if unit_ids is not None:
        times, units = _seconds(data), _names(unit_ids)
        if len(times) != len(units):
            raise NoiseSynergyError(f"There are {len(times)} times, but {len(units)} unit_ids.")
    else:
        segments = getattr(data, "segments", data)
        if isinstance(segments, (list, tuple)) or hasattr(data, "segments"):
            segments = list(segments)
        if isinstance(segments, list) and segments and hasattr(segments[0], "spiketrains"):
            trains = _trains(segments[0]) if len(segments) == 1 else _join(segments, options)
        else:
            trains = _trains(data)
        times = np.concatenate([*trains.values(), []])
        units = np.repeat(_names(list(trains)), [len(train) for train in trains.values()])
    np.savez(folder / "spikes.npz", times=times, units=units)
    options["time_unit"] = options.get("time_unit") or "s"
    return folder / "spikes.npz"


def write_onsets(folder: Path, options: dict[str, Any]) -> None:
    """Replaces options["onsets"], and any stimuli that go with them, by a file."""
    onsets, stimuli = options["onsets"], options.pop("stimuli", None)
    if hasattr(onsets, "start") and hasattr(onsets, "end"):
        _usual_duration(_seconds(onsets.end) - _seconds(onsets.start), options)
        onsets = onsets.start
    elif stimuli is None and len(set(labels := list(getattr(onsets, "labels", [])))) > 1:
        stimuli = labels if 2 * len(set(labels)) <= len(labels) else None
    if isinstance(stimuli, (str, Path)):
        options["stimuli"], stimuli = stimuli, None
    named = {} if stimuli is None else {"shown": _names(stimuli)}
    np.savez(folder / "onsets.npz", onsets=_seconds(onsets), **named)
    options["onsets"] = folder / "onsets.npz"
    given = options.get("onset_unit") or options.get("time_unit")
    options["onset_unit"] = given if given and not _has_unit(onsets) else "s"
    if named:
        options["stimulus_variable"] = "shown"


def write_stimuli(folder: Path, options: dict[str, Any]) -> None:
    np.save(folder / "stimuli.npy", _names(options["stimuli"]))
    options["stimuli"] = folder / "stimuli.npy"


def _write_array(array: Array, folder: Path, options: dict[str, Any]) -> Path:
    if array.ndim == 2 and options.get("stimuli") is not None and options.get("onsets") is None:
        options["response"] = options.get("response") or "counts"
    np.save(folder / "array.npy", array)
    return folder / "array.npy"


def _trains(data: Any) -> dict[Any, Array]:
    """Each unit's times."""
    if hasattr(data, "get_unit_spike_train"):
        if data.get_num_segments() > 1:
            raise NoiseSynergyError(
                "The sorting has several segments, each on its own clock. Choose one, as with "
                "spikeinterface.select_segment_sorting(sorting, 0)."
            )
        rate = data.get_sampling_frequency()
        return {unit: data.get_unit_spike_train(unit) / rate for unit in data.get_unit_ids()}
    if isinstance(data, Mapping):
        return {unit: _seconds(data[unit]) for unit in data}
    trains = list(getattr(data, "spiketrains", data))
    if trains and np.isscalar(trains[0]):
        raise NoiseSynergyError(
            "Give each spike's unit as unit_ids, or a list of each unit's times."
        )
    names = [getattr(train, "name", None) for train in trains]
    named = None not in names and len(set(names)) == len(names)
    return dict(zip(names if named else range(len(trains)), map(_seconds, trains)))


def _join(segments: list[Any], options: dict[str, Any]) -> dict[Any, Array]:
    """Neo's segments are trials."""
    trials = [_trains(segment) for segment in segments]
    if options.get("onsets") is not None or any(one.keys() != trials[0].keys() for one in trials):
        raise NoiseSynergyError("Segments are trials: each needs the same units, and no onsets.")
    starts = np.concatenate([_seconds(segment.t_start) for segment in segments])
    lengths = np.concatenate([_seconds(segment.t_stop) for segment in segments]) - starts
    _usual_duration(lengths, options)
    options["onsets"] = onsets = (np.ceil(lengths.max()) + PAUSE) * np.arange(len(trials))
    return {
        unit: np.concatenate([one[unit] - a + b for one, a, b in zip(trials, starts, onsets)])
        for unit in trials[0]
    }


def _usual_duration(lengths: Array, options: dict[str, Any]) -> None:
    if options.get("duration") is None and options.get("window") is None and len(lengths):
        options["duration"] = round(float(lengths.min()), 6)


def _has_unit(times: Any) -> bool:
    return hasattr(times, "rescale") or hasattr(times, "times")


def _seconds(times: Any) -> Array:
    if hasattr(times, "rescale"):
        times = getattr(times, "times", times).rescale("s").magnitude
    elif callable(getattr(times, "times", None)):
        times = times.times()
    values = np.asarray(times, float)
    if np.squeeze(values).ndim > 1:
        raise NoiseSynergyError(
            f"Times must be a vector, not of the shape {values.shape}. Give a raster as an array."
        )
    return values.ravel()


def _names(labels: Any) -> Array:
    names = np.asarray(labels)
    return names if names.dtype.kind in "biufUS" else names.astype(str)

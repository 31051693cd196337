"""Turns keywords into the program's options. Times are seconds, or text with a unit."""

import os
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

TIMES = {"bin", "duration", "every", "onset_offset", "shift_onsets"}
SPELLINGS = {"epochs": "epoch", "populations": "population"}


def flags(options: Mapping[str, Any]) -> list[str]:
    arguments = []
    for keyword, value in options.items():
        name = SPELLINGS.get(keyword, keyword)
        flag = "--" + name.replace("_", "-")
        if name == "intervals":
            arguments += ["--no-intervals"] * (not value)
        elif isinstance(value, bool):
            arguments += [flag] * value
        elif value is not None:
            arguments += [f"{flag}={text}" for text in _texts(name, value)]
    return arguments


def _texts(name: str, value: Any) -> Iterator[str]:
    if isinstance(value, (str, os.PathLike)):
        yield os.fspath(value)
    elif isinstance(value, Mapping):
        yield from (f"{key}={text}" for key in value for text in _texts(name + "=", value[key]))
    elif name.rstrip("=") in TIMES:
        seconds = float(value.rescale("s").magnitude if hasattr(value, "rescale") else value)
        yield f"{seconds:.9f}".rstrip("0").rstrip(".") + "s"
    elif name in ("precision", "stop_when"):
        yield f"{100 * value:g}%"
    elif name == "window":
        yield "..".join(text for end in value for text in _texts("bin", end))
    elif name == "epoch=":
        yield "-".join("" if end is None else str(end) for end in value)
    elif not isinstance(value, Iterable):
        yield str(value)
    elif name in ("epoch", "population", "ttl_line") or (name == "discriminate" and _many(value)):
        yield from (text for item in value for text in _texts("", item))
    else:
        yield ",".join(map(str, value)) or "none"


def _many(pairs: Iterable[Any]) -> bool:
    return any(
        "," in pair if isinstance(pair, str) else isinstance(pair, Iterable) for pair in pairs
    )

"""Curves that are computed only if someone looks at them."""

import functools
from collections.abc import Callable
from typing import Any

from ._program import NoiseSynergyError

CURVES = ("trend", "sliding")


class _Estimate(dict[str, Any]):
    """An estimate's JSON, whose curves are filled in when they are first asked for."""

    def __init__(self, found: dict[str, Any], whole: Callable[[], dict[str, Any]]) -> None:
        super().__init__(found)
        self._whole = whole

    def __getitem__(self, key: str) -> Any:
        if key in CURVES:
            self.update({name: self._whole()[name] for name in CURVES})
        return super().__getitem__(key)

    def get(self, key: str, default: Any = None) -> Any:
        return self[key] if key in self else default

    def __reduce__(self) -> tuple[Any, ...]:
        """A copy or a pickle cannot compute, so it has the curves that there are."""
        return dict, (list(self.items()),)


def add_curves_on_use(update: dict[str, Any], analyze: Callable[[], dict[str, Any]]) -> None:
    """`analyze` gives the same update with its curves."""
    again = functools.cache(analyze)

    def whole(index: int) -> dict[str, Any]:
        before, now = (
            [each.get("decoder") for each in of["estimates"]] for of in (update, again())
        )
        if before != now:
            raise NoiseSynergyError("The data has changed since it was analysed. Analyse it again.")
        return dict(again()["estimates"][index])

    update["estimates"] = [
        _Estimate(each, functools.partial(whole, index))
        for index, each in enumerate(update["estimates"])
    ]

"""The program's JSON as typed objects. Information is in bits per bin."""

import html
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from ._program import NoiseSynergyError

Json = Mapping[str, Any]


@dataclass(frozen=True)
class Value:
    """A value, with the ends of its 95% interval if it has one."""

    value: float
    low: float | None = None
    high: float | None = None
    bin_seconds: float | None = field(default=None, repr=False)

    @property
    def per_second(self) -> "Value":
        if not (seconds := self.bin_seconds):
            raise NoiseSynergyError("Only a value in bits per bin has a rate per second.")
        low, high = (None if end is None else end / seconds for end in (self.low, self.high))
        return Value(self.value / seconds, low, high)

    def __float__(self) -> float:
        return self.value

    def __str__(self) -> str:
        return format(self, ".3g")

    def __format__(self, spec: str) -> str:
        spec = spec or ".3g"
        ends = "" if self.low is None else f" ({self.low:{spec}} to {self.high:{spec}})"
        return f"{self.value:{spec}}{ends}"


def _value(found: Json, bin_seconds: float | None = None) -> Value:
    return Value(found["value"], found.get("low"), found.get("high"), bin_seconds)


def _optional(found: Json, name: str, bin_seconds: float | None = None) -> Value | None:
    return _value(found[name], bin_seconds) if found.get(name) else None


@dataclass(frozen=True)
class SelfCheck:
    """How the estimator fares on a twin of the data. `raw` has the figures."""

    passed: bool
    summary: str
    raw: Json = field(repr=False)


@dataclass(frozen=True)
class Estimate:
    """The answer for one population and stimulus. An empty name means all of them."""

    population: str
    stimulus: str
    units: int
    bins: int
    repeats: int
    bin_seconds: float
    information: Value
    noise_synergy: Value
    slow_synergy: Value | None
    fast_synergy: Value | None
    floor: float
    method: str
    summary: str
    more_repeats: int | None
    """How many more reach the precision that was asked for, if any number does."""
    raw: Json = field(repr=False)

    @property
    def anytime(self) -> tuple[Value, Value] | None:
        """The information and the synergy, with intervals that hold at all looks together."""
        if not (found := self.raw["answer"].get("anytime")):
            return None
        seconds = self.bin_seconds
        return _value(found["information"], seconds), _value(found["noiseSynergy"], seconds)

    @property
    def self_check(self) -> SelfCheck | None:
        """Only with `self_check=True`."""
        found = self.raw["answer"].get("selfCheck")
        return SelfCheck(found["passed"], found["summary"], found) if found else None

    @staticmethod
    def from_json(found: Json) -> "Estimate | None":
        """While the newest repeat awaits its answer, that of the repeats before it."""
        found = found if found.get("answer") else found.get("lastAnswered") or {}
        if not (answer := found.get("answer")):
            return None
        seconds = found["binSeconds"]
        return Estimate(
            population=found["population"],
            stimulus=found["stimulus"],
            units=found["units"],
            bins=found["bins"],
            repeats=found["repeats"],
            bin_seconds=seconds,
            information=_value(answer["information"], seconds),
            noise_synergy=_value(answer["noiseSynergy"], seconds),
            slow_synergy=_optional(found, "slowSynergy", seconds),
            fast_synergy=_optional(found, "fastSynergy", seconds),
            floor=answer["floor"],
            method=answer["method"],
            summary=answer["summary"],
            more_repeats=(found.get("forecast") or {}).get("moreRepeats"),
            raw=found,
        )


@dataclass(frozen=True)
class Comparison:
    """The later epoch less the earlier."""

    earlier: str
    later: str
    population: str
    information: Value | None
    noise_synergy: Value | None
    summary: str
    more_repeats: int | None = None
    """How many more on each side reach the precision that was asked for, if any number does."""


@dataclass(frozen=True)
class Discrimination:
    """How well two sets of stimuli can be told apart."""

    first: str
    second: str
    population: str
    accuracy: Value | None
    shuffled_accuracy: Value | None
    independent_decoder_accuracy: Value | None
    d_prime_squared: Value | None
    shuffled_d_prime_squared: Value | None
    d_prime_squared_is_floor: bool
    note: str


@dataclass(frozen=True, repr=False)
class Result:
    """An analysis, or one update of a live experiment. `raw` has everything, as --json does."""

    estimates: tuple[Estimate, ...]
    epochs: Mapping[str, Estimate]
    comparisons: tuple[Comparison, ...]
    discriminations: tuple[Discrimination, ...]
    warnings: tuple[str, ...]
    notes: tuple[str, ...]
    """What was assumed in reading the data."""
    final: bool
    raw: Json

    @staticmethod
    def from_json(update: Json, notes: Iterable[str] = ()) -> "Result":
        seconds = next((each["binSeconds"] for each in update["estimates"]), None)
        epochs = (
            (e["name"], Estimate.from_json(e.get("estimate") or {})) for e in update["epochs"]
        )
        measures = ["accuracy", "shuffledAccuracy", "independentDecoderAccuracy"]
        measures += ["dPrimeSquared", "shuffledDPrimeSquared"]

        def compared(each: Json) -> Comparison:
            a, b = (_optional(each, name, seconds) for name in ("information", "noiseSynergy"))
            names = each["from"], each["to"], each["population"]
            more = (each.get("forecast") or {}).get("moreRepeats")
            return Comparison(*names, a, b, each["summary"], more)

        def told_apart(each: Json) -> Discrimination:
            a, b, c, d, e = (_optional(each, name) for name in measures)
            names = each["first"], each["second"], each["population"]
            return Discrimination(*names, a, b, c, d, e, each["dPrimeSquaredIsFloor"], each["note"])

        return Result(
            estimates=tuple(filter(None, map(Estimate.from_json, update["estimates"]))),
            epochs={name: found for name, found in epochs if found and not found.population},
            comparisons=tuple(map(compared, update["comparisons"])),
            discriminations=tuple(map(told_apart, update["discriminations"])),
            warnings=tuple(each["message"] for each in update["warnings"]),
            notes=tuple(notes),
            final=update["final"],
            raw=update,
        )

    @property
    def has_answer(self) -> bool:
        return any(map(Estimate.from_json, self.raw["estimates"][:1]))

    @property
    def answer(self) -> Estimate:
        """That of all selected units and all stimuli."""
        if not self.has_answer:
            reason = "It needs 4 repeats, and decoder among the methods."
            raise NoiseSynergyError(" ".join(["There is no answer.", reason, *self.warnings]))
        return self.estimates[0]

    @property
    def information(self) -> Value:
        return self.answer.information

    @property
    def noise_synergy(self) -> Value:
        return self.answer.noise_synergy

    @property
    def summary(self) -> str:
        return self.answer.summary

    @property
    def repeats(self) -> int:
        return self.answer.repeats

    @property
    def self_check(self) -> SelfCheck | None:
        return self.answer.self_check

    @property
    def can_stop(self) -> bool:
        """Whether `stop_when` is met."""
        return bool((self.raw.get("stop") or {}).get("reached"))

    def to_dataframe(self) -> Any:
        """A pandas row for each population, stimulus and epoch."""
        import pandas

        def row(epoch: str, estimate: Estimate) -> dict[str, Any]:
            cells: dict[str, Any] = {"epoch": epoch}
            for name, found in vars(estimate).items():
                if isinstance(found, Value):
                    cells[name] = found.value
                    cells[f"{name}_low"], cells[f"{name}_high"] = found.low, found.high
                    cells[f"{name}_per_second"] = found.per_second.value
                elif name != "raw":
                    cells[name] = found
            return cells

        return pandas.DataFrame([row(*each) for each in self._rows()])

    def plot(self) -> Any:
        """A Matplotlib figure of the information and the synergy against the repeats."""
        from matplotlib import pyplot

        answer = self.answer
        points = {p["repeats"]: p["answer"] for p in answer.raw["trend"] if p.get("answer")}
        points[answer.repeats] = answer.raw["answer"]
        figure, panels = pyplot.subplots(1, 2, figsize=(8, 3.2), constrained_layout=True)
        names = {"information": "Information", "noiseSynergy": "Noise synergy"}
        for axes, (name, label) in zip(panels, names.items()):
            values = [
                _value(point[name], answer.bin_seconds).per_second for point in points.values()
            ]
            axes.plot(list(points), [each.value for each in values], "o-")
            if all(each.low is not None for each in values):
                ends = [each.low for each in values], [each.high for each in values]
                axes.fill_between(list(points), *ends, alpha=0.2)
            axes.axhline(0, color="grey", linewidth=0.8)
            axes.set(xlabel="Repeats", ylabel=f"{label} (bit/s)")
        return figure

    def __repr__(self) -> str:
        rows = (f"{name}: information {a}, noise synergy {b} bit/s" for name, a, b in self._table())
        return "\n".join([self._lead(), *rows, *self._remarks()])

    def _repr_html_(self) -> str:
        table = [("", "Information, bit/s", "Noise synergy, bit/s"), *self._table()]
        rows = ("".join(f"<td>{html.escape(cell)}</td>" for cell in row) for row in table)
        remarks = "".join(f"<p>{html.escape(remark)}</p>" for remark in self._remarks())
        lead = f"<p><b>{html.escape(self._lead())}</b></p>"
        return f"{lead}<table>{''.join(f'<tr>{row}</tr>' for row in rows)}</table>{remarks}"

    def _rows(self) -> list[tuple[str, Estimate]]:
        return [*(("", estimate) for estimate in self.estimates), *self.epochs.items()]

    def _lead(self) -> str:
        return self.summary if self.has_answer else "There is no answer."

    def _table(self) -> list[tuple[str, str, str]]:
        """Single stimuli are left to to_dataframe, since there may be hundreds."""
        return [
            (
                f"{epoch or each.population or 'All units'}, {each.repeats} repeats",
                str(each.information.per_second),
                str(each.noise_synergy.per_second),
            )
            for epoch, each in self._rows()
            if epoch or each.stimulus == self.estimates[0].stimulus
        ]

    def _remarks(self) -> list[str]:
        return [
            *(each.self_check.summary for each in self.estimates if each.self_check),
            *(each.summary for each in self.comparisons),
            *(
                f"{each.first} against {each.second}: accuracy {each.accuracy}"
                for each in self.discriminations
                if each.accuracy
            ),
            *(f"Warning: {text}" for text in self.warnings),
            *(f"Note: {text}" for text in self.notes),
        ]

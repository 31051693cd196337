"""Live experiments. Events go through `noisesynergy bridge lines`, which holds and resends them."""

import atexit
import json
import queue
import socket
import threading
import warnings
from collections.abc import Iterable, Iterator
from itertools import repeat
from typing import Any

from ._options import flags
from ._program import NoiseSynergyError, NoiseSynergyWarning, Program
from ._results import Result

USUAL_PORT = 7351


def connect(
    address: str | None = None, *, token: str | None = None, trust: str | None = None, **serve: Any
) -> "Server":
    """The server at an address. Without one, that of this computer, or else a new one.

    Options of `noisesynergy serve`, such as data="journals", always start a new one.
    A server that was started here stops when Python does.
    """
    if address is None and not serve:
        with socket.socket() as probe:
            probe.settimeout(1)
            if probe.connect_ex(("127.0.0.1", USUAL_PORT)) == 0:
                address = f"http://127.0.0.1:{USUAL_PORT}"
    if address is not None:
        return Server(address, token, trust)
    program = Program(["serve", *flags(serve)], token)
    atexit.register(program.stop)
    server = Server(program.wait_for("Listening for spikes at "), token, trust)
    server.dashboard, server._own = program.wait_for("Dashboard: "), program
    return server


class Server:
    """Made by `connect`."""

    def __init__(self, address: str, token: str | None = None, trust: str | None = None) -> None:
        self.address = address
        self.dashboard: str | None = None
        """The page's address, if the server was started here."""
        self._token, self._trust = token, trust
        self._own: Program | None = None

    def open(self, name: str, **options: Any) -> "Experiment":
        """Joins an experiment, or creates it with a `duration` and any analysis options."""
        return Experiment(self, name, self._start(["bridge", "lines"], name, options))

    def updates(self, name: str) -> Iterator[Result]:
        """Each new answer of an experiment, up to its final update or one that can stop."""
        program = self._start(["watch", "--json"], name, {})
        last, warned = None, set()
        try:
            for line in program.output:
                result = Result.from_json(json.loads(line))
                for warning in result.raw["warnings"]:
                    if (key := (warning["code"], warning["stimulus"])) not in warned:
                        warned.add(key)
                        warnings.warn(warning["message"], NoiseSynergyWarning, 2)
                new = result.has_answer and (result.repeats, result.information) != last
                if new or result.final or result.can_stop:
                    last = (result.repeats, result.information) if result.has_answer else None
                    yield result
            program.result(progress=False)
        finally:
            program.stop()

    def stop(self) -> None:
        """Stops the server, if it was started here."""
        if self._own is not None:
            self._own.stop()

    def __enter__(self) -> "Server":
        return self

    def __exit__(self, *error: object) -> None:
        self.stop()

    def _start(self, command: list[str], name: str, options: dict[str, Any]) -> Program:
        options = {"to": self.address, "experiment": name, "trust": self._trust} | options
        return Program([*command, *flags(options)], self._token)


class Experiment:
    """Made by `Server.open`. Times are seconds on the rig's clock.

    Sending never waits: a thread passes events on, and they are kept while the server is away.
    """

    def __init__(self, server: Server, name: str, program: Program) -> None:
        try:
            program.wait_for("Sending to ")
        except BaseException:
            program.stop()
            raise
        self.name = name
        self._server, self._program = server, program
        self._lines: queue.SimpleQueue[Iterable[str] | None] = queue.SimpleQueue()
        self._closed = False
        self._sender = threading.Thread(target=self._pass_on, daemon=True)
        self._sender.start()
        atexit.register(self.close)

    def send(
        self,
        times: Iterable[float] = (),
        units: Any = (),
        *,
        onsets: Any = (),
        stimuli: Any = "",
        now: float | None = None,
    ) -> None:
        """Spikes with their units, and onsets with their stimuli. One name stands for all.

        `now` promises that every spike before it has been sent, so that repeats can close.
        """
        starts = _events("onset", onsets, stimuli, "stimuli")
        spikes = _events("spike", times, units, "units")
        self._put(starts, spikes, [] if now is None else [f"now\t{float(now)!r}\n"])

    def abort(self, onset: float, stimulus: str = "") -> None:
        """Leaves out the repeat with this onset."""
        self._put(_events("abort", onset, stimulus, "stimuli"))

    def note(self, text: str) -> None:
        self._put([f"note\t{_checked(text)}\n"])

    def start_epoch(self, name: str) -> None:
        self._put([f"epoch\t{_checked(name)}\n"])

    def restart_clock(self) -> None:
        """Says that times from here on count from a new zero."""
        self._put(["restart\n"])

    @property
    def can_stop(self) -> bool:
        """Whether the `stop_when` that it had when it was opened has been met. It never waits."""
        return any(line.startswith("stop: ") for line in self._program.said.copy())

    def updates(self) -> Iterator[Result]:
        """Each new answer, until the experiment is finished. It waits, so give it a thread."""
        return self._server.updates(self.name)

    def finish(self) -> Result:
        """Delivers everything, ends the experiment for all its senders, and returns its result."""
        self._put(["finish\n"])
        return Result.from_json(json.loads(self._end()))

    def close(self) -> None:
        """Delivers everything, and leaves the experiment running."""
        if not self._closed:
            self._end()

    def __enter__(self) -> "Experiment":
        return self

    def __exit__(self, *error: object) -> None:
        self.close()

    def _put(self, *parts: Iterable[str]) -> None:
        if self._closed:
            raise NoiseSynergyError("The experiment is closed. Open it again to send more.")
        if self._program.process.poll() is not None:
            raise NoiseSynergyError(
                "The bridge to the server has ended, and events that it still held are lost. "
                f"{self._program.failure()} Open the experiment again to go on."
            )
        for part in parts:
            self._lines.put(part)
        self._program.warn(stacklevel=3)

    def _pass_on(self) -> None:
        try:
            with self._program.input as pipe:
                for lines in iter(self._lines.get, None):
                    pipe.writelines(lines)
                    pipe.flush()
        except OSError:
            pass  # The program has ended, and the next call says why.

    def _end(self) -> str:
        self._closed = True
        atexit.unregister(self.close)
        self._lines.put(None)
        try:
            printed = self._program.result(progress=True)
        except KeyboardInterrupt:
            if self._program.stage != "Estimating":
                warnings.warn(
                    "Stopped before everything was delivered, so the rest is lost. "
                    f"It had got to: {self._program.stage}.",
                    NoiseSynergyWarning,
                    3,
                )
            raise
        finally:
            self._program.stop()
        self._program.warn(stacklevel=3)
        return printed


def _events(kind: str, times: Any, names: Any, keyword: str) -> Iterator[str]:
    """Copies and checks now. The lines are made later, on the sending thread."""
    times, names = (each.tolist() if hasattr(each, "tolist") else each for each in (times, names))
    times = list(map(float, times if isinstance(times, Iterable) else [times]))
    if isinstance(names, str) or not isinstance(names, Iterable):
        names = list(repeat(names, len(times)))
    if len(names := list(names)) != len(times):
        raise NoiseSynergyError(f"There are {len(times)} times, but {len(names)} {keyword}.")
    texts = {name: _checked(name) for name in set(names)}

    def lines() -> Iterator[str]:
        # Spikes that trailed the newest by much would count as late.
        for time, text in sorted(zip(times, map(texts.__getitem__, names))):
            yield f"{kind}\t{time!r}\t{text}\n"

    return lines()


def _checked(name: object) -> str:
    text = str(int(name) if isinstance(name, float) and name.is_integer() else name)
    if any(letter < " " for letter in text):
        raise NoiseSynergyError(f"{text!r} has a tab, a line break or the like. Remove it.")
    return text

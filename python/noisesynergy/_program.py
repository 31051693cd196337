"""Finds and runs the noisesynergy program."""

import os
import shutil
import signal
import subprocess
import sys
import threading
import time
import warnings
from collections import deque
from collections.abc import Iterable
from pathlib import Path
from typing import IO, cast

# Shorter work shows no progress.
QUIET_SECONDS = 2

# With these the program has said what is wrong. With any other it was killed, or crashed.
OWN_EXIT_CODES = (1, 2)


class NoiseSynergyError(Exception):
    """Bad input, or no answer. The message names the cause and the fix."""


class NoiseSynergyWarning(UserWarning):
    """Something that may make a result misleading."""


def executable() -> str:
    bundled = Path(__file__).with_name("_bin") / "noisesynergy"
    bundled = bundled.with_suffix(".exe" if sys.platform == "win32" else "")
    found = os.environ.get("NOISESYNERGY_PROGRAM") or (str(bundled) if bundled.exists() else None)
    if found is None or shutil.which(found) is None:
        raise NoiseSynergyError(
            "The noisesynergy program is missing. Install this package with pip, "
            "or set NOISESYNERGY_PROGRAM to the program's path."
        )
    return found


def main() -> None:
    """The noisesynergy command."""
    if sys.platform != "win32":
        os.execv(executable(), [executable(), *sys.argv[1:]])
    # Ctrl-C reaches the program too, which needs time to stop.
    signal.signal(signal.SIGINT, lambda *_: None)
    sys.exit(subprocess.call([executable(), *sys.argv[1:]]))


class Program:
    """One run. A thread reads what it says, so that it never waits to be heard."""

    def __init__(self, arguments: Iterable[str], token: str | None = None) -> None:
        settings = {"NOISESYNERGY_PROGRESS": "1"} | ({"NOISESYNERGY_TOKEN": token} if token else {})
        self.process = subprocess.Popen(
            [executable(), *arguments],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            encoding="utf-8",
            env=os.environ | settings,
            # Ctrl-C is Python's to act on. In a notebook, it must not end a recording.
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
        self.input = cast(IO[str], self.process.stdin)
        self.output = cast(IO[str], self.process.stdout)
        self.said: deque[str] = deque(maxlen=1000)
        self._warnings: deque[str] = deque(maxlen=1000)
        self.stage = "Starting"
        self._listener = threading.Thread(target=self._listen, daemon=True)
        self._listener.start()

    def wait_for(self, start: str) -> str:
        """The rest of the first line that starts so. Raises if the program ends without one."""
        while True:
            listening = self._listener.is_alive()
            for line in self.said.copy():
                if line.startswith(start):
                    return line.removeprefix(start)
            if not listening:
                raise self.failure()
            self._listener.join(0.02)

    def result(self, progress: bool) -> str:
        """Waits for the end, and returns what was printed."""
        printed: list[str] = []
        reader = threading.Thread(target=lambda: printed.append(self.output.read()), daemon=True)
        reader.start()
        started, shown = time.monotonic(), False
        try:
            while reader.is_alive():
                reader.join(0.2)
                if progress and (seconds := time.monotonic() - started) > QUIET_SECONDS:
                    print(f"\r{self.stage}, {seconds:.0f} s".ljust(40), end="", file=sys.stderr)
                    sys.stderr.flush()
                    shown = True
        finally:
            if shown:
                print("\r".ljust(40), end="\r", file=sys.stderr, flush=True)
        self._listener.join()
        if self.process.wait() != 0:
            raise self.failure()
        return printed[0]

    def failure(self) -> NoiseSynergyError:
        self._listener.join()
        errors = [line.removeprefix("error: ") for line in self.said if line.startswith("error: ")]
        if (code := self.process.wait()) not in OWN_EXIT_CODES:
            errors.insert(0, f"The noisesynergy program ended with the code {code}.")
        return NoiseSynergyError(" ".join(errors or self._warnings or list(self.said)[-5:]))

    def warn(self, stacklevel: int) -> None:
        """Passes on the warnings that are new."""
        while self._warnings:
            warnings.warn(self._warnings.popleft(), NoiseSynergyWarning, stacklevel + 1)

    def stop(self) -> None:
        self.process.terminate()
        try:
            self.process.wait(5)
        except subprocess.TimeoutExpired:
            self.process.kill()
            self.process.wait()
        self._listener.join()
        self.output.close()
        try:
            self.input.close()
        except OSError:
            pass  # It had text left for a program that is gone.

    def _listen(self) -> None:
        with cast(IO[str], self.process.stderr) as lines:
            for line in map(str.rstrip, lines):
                if line.startswith("progress: "):
                    self.stage = line.removeprefix("progress: ")
                elif line.startswith("warning: "):
                    self._warnings.append(line.removeprefix("warning: "))
                else:
                    self.said.append(line)

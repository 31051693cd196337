"""Builds wheels into python/dist: for the given .NET runtimes, or for Linux, Windows and macOS.

It needs the .NET SDK, and Python with pip, setuptools and wheel.
"""

import os
import subprocess
import sys
from pathlib import Path

here = Path(__file__).resolve().parent
for runtime in sys.argv[1:] or ["linux-x64", "win-x64", "osx-arm64", "osx-x64"]:
    subprocess.run(
        [sys.executable, "-m", "pip", "wheel", "--no-build-isolation", "--no-deps", "--no-index"]
        + ["--wheel-dir", str(here / "dist"), str(here)],
        env=os.environ | {"NOISESYNERGY_RUNTIME": runtime},
        check=True,
    )

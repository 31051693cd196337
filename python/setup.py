"""Puts the self-contained executable in the wheel. Building needs the .NET SDK; using does not."""

import os
import platform
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from setuptools import setup
from setuptools.command.build_py import build_py

CHECKOUT = Path(__file__).resolve().parent.parent

# The oldest systems that .NET 10 runs on.
PLATFORMS = {
    "linux-x64": "manylinux_2_27_x86_64",
    "linux-arm64": "manylinux_2_27_aarch64",
    "win-x64": "win_amd64",
    "win-arm64": "win_arm64",
    "osx-x64": "macosx_12_0_x86_64",
    "osx-arm64": "macosx_12_0_arm64",
}
SYSTEM = {"win32": "win", "darwin": "osx"}.get(sys.platform, "linux")
PROCESSOR = "arm64" if platform.machine().lower() in ("arm64", "aarch64") else "x64"
RUNTIME = os.environ.get("NOISESYNERGY_RUNTIME", f"{SYSTEM}-{PROCESSOR}")


class BuildWithProgram(build_py):
    def run(self) -> None:
        super().run()
        dotnet = shutil.which("dotnet")
        if dotnet is None:
            sys.exit("Building noisesynergy needs the .NET 10 SDK. Install it, or use a wheel.")
        output = Path(self.build_lib, "noisesynergy", "_bin").resolve()
        subprocess.run(
            [dotnet, "publish", "src/Cli", "--runtime", RUNTIME, "--self-contained"]
            + ["--output", str(output), "--disable-build-servers", "-p:RunAnalyzers=false"]
            + ["-p:DebugType=none", "-p:PublishDocumentationFiles=false"]
            + ["-p:PublishReadyToRun=true"],
            cwd=CHECKOUT,
            check=True,
        )


if RUNTIME not in PLATFORMS:
    sys.exit(f"NOISESYNERGY_RUNTIME is {RUNTIME}, but must be one of {', '.join(PLATFORMS)}.")

# A folder of its own, so that no file of another system's build gets into this one.
with tempfile.TemporaryDirectory() as scratch:
    properties = (CHECKOUT / "Directory.Build.props").read_text(encoding="utf-8")
    setup(
        version=re.findall("<Version>(.+)</Version>", properties)[0],
        cmdclass={"build_py": BuildWithProgram},
        options={
            "build": {"build_base": scratch},
            "bdist_wheel": {"plat_name": PLATFORMS[RUNTIME]},
        },
    )

"""Information and noise synergy of a neural population under a repeated stimulus.

    result = noisesynergy.analyze(raster, bin=0.02)
    result.information.value, result.noise_synergy.per_second, result.summary

Everything is computed by the noisesynergy program, which comes with this package.
"""

from pkgutil import extend_path

from ._analyze import analyze
from ._live import Experiment, Server, connect
from ._program import NoiseSynergyError, NoiseSynergyWarning
from ._results import Comparison, Discrimination, Estimate, Result, SelfCheck, Value

# Stubs generated from the protocol are noisesynergy.v1, in a folder of the user's.
__path__ = extend_path(__path__, __name__)

__all__ = [
    "Comparison",
    "Discrimination",
    "Estimate",
    "Experiment",
    "NoiseSynergyError",
    "NoiseSynergyWarning",
    "Result",
    "SelfCheck",
    "Server",
    "Value",
    "analyze",
    "connect",
]

import json
import os
import signal
import subprocess
import sys
import tempfile
import time
import unittest
from pathlib import Path
from types import SimpleNamespace

import numpy as np

import noisesynergy
from noisesynergy._options import flags
from noisesynergy._program import executable

rng = np.random.default_rng(2)
RASTER = rng.random((10, 12, 3)) < rng.random((10, 1, 3)) * 0.7
ONSETS = 5.0 + np.arange(12)
BIN, REPEAT, UNIT = np.nonzero(RASTER)
TIMES = ONSETS[REPEAT] + 0.02 * BIN + 0.01
TRAINS = [np.sort(TIMES[UNIT == unit]) for unit in range(3)]
QUICK = {"methods": ["resummed"], "intervals": False}


def command(*arguments):
    done = subprocess.run([executable(), *arguments, "--json"], capture_output=True, check=True)
    return json.loads(done.stdout)


class Milliseconds:
    """The part of a Neo SpikeTrain that is used."""

    def __init__(self, seconds):
        self.values = 1000 * np.asarray(seconds)

    def rescale(self, unit):
        return SimpleNamespace(magnitude=self.values / {"s": 1000}[unit])


def segment(onset):
    trains = [Milliseconds(t[(t >= onset) & (t < onset + 0.2)] - onset + 3) for t in TRAINS]
    return SimpleNamespace(spiketrains=trains, t_start=Milliseconds(3), t_stop=Milliseconds(3.2))


class AnalyzeTests(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        cls.folder = Path(cls.enterClassContext(tempfile.TemporaryDirectory()))
        np.save(cls.folder / "raster.npy", RASTER)
        cls.expected = command("analyze", cls.folder / "raster.npy")["estimates"][0]

    def test_the_result_is_the_commands_answer(self):
        result = noisesynergy.analyze(RASTER, bin=0.02, populations={"<b>": [0, 1]})

        answer = self.expected["answer"]
        self.assertEqual(answer["information"]["value"], result.information.value)
        self.assertAlmostEqual(
            50 * answer["noiseSynergy"]["low"], result.noise_synergy.per_second.low
        )
        self.assertEqual(["", "<b>"], list(result.to_dataframe().population))
        self.assertIn("&lt;b&gt;", result._repr_html_())
        self.assertTrue(repr(result).startswith(answer["summary"]))
        curve = result.plot().axes[0].lines[0].get_xydata()
        np.testing.assert_allclose(curve[-1], [12, 50 * answer["information"]["value"]])
        self.assertEqual([8, 12], list(curve[:, 0]))

    def test_curves_wait_until_they_are_used_and_then_need_the_same_data(self):
        raster = RASTER.copy()
        first, second = (noisesynergy.analyze(raster) for _ in range(2))

        self.assertEqual([], json.loads(json.dumps(first.raw))["estimates"][0]["trend"])
        self.assertEqual(self.expected["trend"], first.answer.raw["trend"])
        raster[:5] = False
        with self.assertRaisesRegex(noisesynergy.NoiseSynergyError, "data has changed"):
            second.plot()

    def test_a_seed_and_a_self_check_are_keywords(self):
        result = noisesynergy.analyze(RASTER, seed=3, self_check=True)

        self.assertNotEqual(self.expected["decoder"], result.answer.raw["decoder"])
        self.assertTrue(result.self_check.passed)
        self.assertIn(result.self_check.summary, repr(result))

    def test_every_kind_of_input_gives_the_rasters_estimate(self):
        sorting = SimpleNamespace(
            get_num_segments=lambda: 1,
            get_sampling_frequency=lambda: 30000.0,
            get_unit_ids=lambda: np.array(["a", "b", "c"]),
            get_unit_spike_train=lambda unit: np.round(TRAINS["abc".index(unit)] * 30000),
        )
        group = {unit: SimpleNamespace(times=lambda t=t: t) for unit, t in enumerate(TRAINS)}
        timed = {"onsets": ONSETS, "duration": 0.2}
        for name, data, options in [
            ("vectors", TIMES, {"unit_ids": UNIT, **timed}),
            ("trains", TRAINS, timed),
            ("SpikeInterface", sorting, timed),
            ("pynapple", group, {"onsets": SimpleNamespace(start=ONSETS, end=ONSETS + 0.2)}),
            ("Neo", SimpleNamespace(segments=list(map(segment, ONSETS))), {}),
        ]:
            with self.subTest(name):
                found = noisesynergy.analyze(data, **options, **QUICK).raw["estimates"][0]
                self.assertEqual(self.expected["plugIn"], found["plugIn"])

    def test_counts_that_name_one_of_two_stimuli_carry_one_bit(self):
        labels = np.array(["left", "right"] * 30)
        counts = rng.poisson(np.where((labels == "left")[:, None], [3, 30], [30, 3]))

        with self.assertWarnsRegex(noisesynergy.NoiseSynergyWarning, "ceiling|at most"):
            result = noisesynergy.analyze(
                counts, labels=labels, duration=0.15, discriminate=("left", "right")
            )

        self.assertAlmostEqual(1, result.information.value, delta=0.05)
        self.assertEqual(1, result.discriminations[0].accuracy.value)

    def test_faults_are_exceptions_with_the_programs_sentence(self):
        with self.assertRaisesRegex(noisesynergy.NoiseSynergyError, "^There is no file"):
            noisesynergy.analyze(self.folder / "absent.csv")
        with self.assertRaisesRegex(noisesynergy.NoiseSynergyError, "no answer"):
            noisesynergy.analyze(self.folder / "raster.npy", **QUICK).information

    def test_keywords_become_options(self):
        options = {
            "bin": 1e-5,
            "duration": {"a": 2, "b": "50ms"},
            "window": (-0.05, Milliseconds(0.25)),
            "epochs": {"control": (1, 40), "drug": (41, None)},
            "discriminate": [("a", "b"), "c*,d*"],
            "exclude_units": np.array([3, 5]),
            "precision": 0.02,
            "realign": True,
            "rate_matched": False,
        }
        self.assertEqual(
            "--bin=0.00001s --duration=a=2s --duration=b=50ms --window=-0.05s..0.25s "
            "--epoch=control=1-40 --epoch=drug=41- --discriminate=a,b --discriminate=c*,d* "
            "--exclude-units=3,5 --precision=2% --realign",
            " ".join(flags(options)),
        )

    @unittest.skipIf(sys.platform == "win32", "Needs signals.")
    def test_long_work_shows_progress_and_ends_at_an_interrupt(self):
        script = (
            "import noisesynergy, numpy\n"
            "noisesynergy.analyze(numpy.random.default_rng(1).random((2000, 100, 100)) < 0.1)"
        )
        scratch = self.enterContext(tempfile.TemporaryDirectory())
        settings = os.environ | {"TMPDIR": scratch}
        with subprocess.Popen(
            [sys.executable, "-c", script],
            stderr=subprocess.PIPE,
            env=settings,
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        ) as child:
            self.assertRegex(child.stderr.read(40).decode(), r"(Start|Read|Analys)ing.*, \d+ s")
            time.sleep(0.1)
            child.send_signal(signal.SIGINT)
            self.assertIn(b"KeyboardInterrupt", child.communicate(timeout=60)[1])
        self.assertEqual([], list(Path(scratch).glob("noisesynergy-*")))

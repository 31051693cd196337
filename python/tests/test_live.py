import _thread
import signal
import tempfile
import threading
import time
import unittest
from urllib.parse import urlparse

import noisesynergy
from test_analyze import ONSETS, RASTER, REPEAT, TIMES, UNIT


class LiveTests(unittest.TestCase):
    def test_events_sent_while_the_server_is_away_all_arrive(self):
        data = self.enterContext(tempfile.TemporaryDirectory())
        server = self.enterContext(noisesynergy.connect(data=data, grpc_port=0, http_port=0))
        experiment = server.open("é 1", duration=0.2, intervals=False)

        def send(repeats):
            for r in repeats:
                now = ONSETS[r] + 0.5
                experiment.send(TIMES[REPEAT == r], UNIT[REPEAT == r], onsets=ONSETS[r], now=now)

        send(range(6))
        early = next(update for update in experiment.updates() if update.repeats == 6)
        server.stop()
        send(range(6, 12))
        experiment.note("drug on")
        port = urlparse(server.address).port
        with noisesynergy.connect(data=data, grpc_port=port, http_port=0):
            result = experiment.finish()

        self.assertFalse(early.final)
        self.assertIsNone(result.answer.anytime)
        once = noisesynergy.analyze(RASTER)
        self.assertGreater(once.answer.anytime[1].high, once.noise_synergy.high)
        self.assertEqual(
            noisesynergy.analyze(RASTER, intervals=False).information, result.information
        )
        self.assertEqual(str(len(TIMES)), result.raw["spikes"]["binned"])
        self.assertEqual([12], result.raw["notes"][0]["afterRepeats"])
        with self.assertRaisesRegex(noisesynergy.NoiseSynergyError, "closed"):
            experiment.note("too late")

    def test_a_bridge_that_was_killed_is_named_as_such(self):
        data = self.enterContext(tempfile.TemporaryDirectory())
        server = self.enterContext(noisesynergy.connect(data=data, grpc_port=0, http_port=0))
        experiment = server.open("run", duration=0.2)
        experiment._program.process.kill()
        experiment._program.process.wait()

        with self.assertRaisesRegex(noisesynergy.NoiseSynergyError, "bridge .* has ended.*code"):
            experiment.send(1.0, 0)
        with self.assertRaises(noisesynergy.NoiseSynergyError):
            experiment.close()

    def test_an_interrupt_while_the_server_is_away_says_what_is_lost(self):
        data = self.enterContext(tempfile.TemporaryDirectory())
        with noisesynergy.connect(data=data, grpc_port=0, http_port=0) as server:
            experiment = server.open("run", duration=0.2)
        experiment.send(range(50), 0)

        def interrupt_once_it_waits():
            while "Waiting" not in experiment._program.stage:
                time.sleep(0.05)
            _thread.interrupt_main()

        # A process that was started in the background ignores interrupts.
        signal.signal(signal.SIGINT, signal.default_int_handler)
        threading.Thread(target=interrupt_once_it_waits, daemon=True).start()
        with self.assertWarnsRegex(noisesynergy.NoiseSynergyWarning, "lost.* 50 spikes"):
            with self.assertRaises(KeyboardInterrupt):
                experiment.close()

    def test_a_stimulus_program_learns_that_it_can_stop(self):
        data = self.enterContext(tempfile.TemporaryDirectory())
        server = self.enterContext(noisesynergy.connect(data=data, grpc_port=0, http_port=0))
        experiment = self.enterContext(server.open("run", duration=0.2, stop_when="1000bit/s"))
        self.assertFalse(experiment.can_stop)

        experiment.send(TIMES, UNIT, onsets=ONSETS, now=ONSETS[-1] + 0.5)
        *_, last = experiment.updates()
        for _ in range(600):
            time.sleep(0 if experiment.can_stop else 0.1)

        self.assertEqual((True, False, True), (last.can_stop, last.final, experiment.can_stop))

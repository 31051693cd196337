import tempfile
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
        self.assertEqual(
            noisesynergy.analyze(RASTER, intervals=False).information, result.information
        )
        self.assertEqual(str(len(TIMES)), result.raw["spikes"]["binned"])
        self.assertEqual([12], result.raw["notes"][0]["afterRepeats"])
        with self.assertRaisesRegex(noisesynergy.NoiseSynergyError, "closed"):
            experiment.note("too late")

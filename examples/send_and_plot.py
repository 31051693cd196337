"""Sends made-up spikes to a running NoiseSynergy server and plots the updates.

Generate the stubs once, from the project's root, then run it:

    python3 -m grpc_tools.protoc -I protos --python_out=examples \
        --grpc_python_out=examples protos/noisesynergy/v1/*.proto
    python3 examples/send_and_plot.py --plot information.png

Debian's grpc_tools is too old. There, install protobuf-compiler-grpc and start the first
command with: protoc --plugin=protoc-gen-grpc_python=/usr/bin/grpc_python_plugin
"""

import argparse
import time
import uuid
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor

import grpc
import numpy as np
from matplotlib.figure import Figure

from noisesynergy.v1 import events_pb2, service_pb2, service_pb2_grpc

RATE = 30_000  # ticks per second
BIN = 600  # ticks: 20 ms, the default bin width
BINS, UNITS, REPEATS = 250, 8, 40


def batches(experiment: str) -> Iterator[events_pb2.Batch]:
    """Stands in for a rig: one batch for each repeat, numbered from 1."""
    rng = np.random.default_rng(1)
    tuning = rng.beta(0.5, 3, (BINS, UNITS))
    clock_run = uuid.uuid4().hex  # Take a new one whenever the ticks start again.
    for repeat in range(REPEATS):
        onset = repeat * BINS * BIN
        bins, units = np.nonzero(rng.random(tuning.shape) < tuning)
        yield events_pb2.Batch(
            experiment=experiment,
            sequence=repeat + 1,
            clock_run=clock_run,
            units=units.tolist(),
            ticks=(onset + bins * BIN).tolist(),
            onsets=[events_pb2.Onset(tick=onset)],
            watermark=onset + BINS * BIN,
        )
        time.sleep(0.1)


def follow(server: service_pb2_grpc.ExperimentServiceStub, experiment: str) -> dict[int, float]:
    """The information in bits per second, by number of repeats, until the experiment ends."""
    curve = {}
    for update in server.Subscribe(service_pb2.SubscribeRequest(experiment=experiment)):
        for newest in update.estimates[:1]:
            estimate = newest if newest.HasField("answer") else newest.last_answered
            if estimate.HasField("answer") and estimate.repeats not in curve:
                rate = estimate.answer.information.value / estimate.bin_seconds
                curve[estimate.repeats] = rate
                print(f"{estimate.repeats} repeats: {rate:.2f} bit/s. {estimate.answer.summary}")
    return curve


def main() -> None:
    parser = argparse.ArgumentParser(description="Send made-up spikes and plot the updates.")
    parser.add_argument("--to", default="127.0.0.1:7351")
    parser.add_argument("--experiment", default=time.strftime("python %Y-%m-%d %H.%M.%S"))
    parser.add_argument("--plot", default="information.png")
    args = parser.parse_args()

    channel = grpc.insecure_channel(args.to, options=[("grpc.enable_http_proxy", 0)])
    server = service_pb2_grpc.ExperimentServiceStub(channel)
    create = service_pb2.CreateExperimentRequest(experiment=args.experiment)
    create.config.clock_rate = RATE
    create.config.stimuli.add().duration.FromMilliseconds(1000 * BINS * BIN // RATE)
    server.CreateExperiment(create)

    with ThreadPoolExecutor() as pool, channel:
        following = pool.submit(follow, server, args.experiment)
        for _ack in server.Ingest(batches(args.experiment)):
            pass  # A real adapter would keep each batch until its acknowledgement came.
        server.FinishExperiment(service_pb2.FinishExperimentRequest(experiment=args.experiment))
        curve = following.result()

    figure = Figure()
    axes = figure.subplots()
    axes.plot(list(curve), list(curve.values()), "o-")
    axes.set(xlabel="Repeats", ylabel="Information (bit/s)")
    figure.savefig(args.plot)


if __name__ == "__main__":
    main()

"""Writes one small recording in many formats, with the libraries that labs use."""

import json
import os
import sys

import h5py
import numpy as np
import scipy.io

os.chdir(sys.argv[1])
RATE, FIRST = 30000, 40091
rng = np.random.default_rng(1)
raster = rng.random((25, 12, 4)) < rng.random((25, 1, 4)) * 0.6
onsets = RATE * (1 + np.arange(12))
bins, repeats, units = np.nonzero(raster)
within = bins * 600 + rng.integers(0, 600, len(bins))
order = np.argsort(onsets[repeats] + within, kind="stable")
repeats, units, within = repeats[order], units[order], within[order]
samples = onsets[repeats] + within
trains = [samples[units == unit] for unit in range(4)]
np.save("raster.npy", raster)
np.savetxt("onsets.txt", onsets / RATE)
np.save("onset-samples.npy", onsets)


def cells(arrays, shape):
    made = np.empty(len(arrays), object)
    for i, array in enumerate(arrays):
        made[i] = array
    return made.reshape(shape)


def phy(folder, times, clusters, name="spike_clusters.npy", rate="30000."):
    os.makedirs(folder)
    np.save(f"{folder}/spike_times.npy", times)
    np.save(f"{folder}/{name}", clusters)
    with open(f"{folder}/params.py", "w") as params:
        params.write(f"open('executed', 'w')\nsample_rate = {rate}  # Hz\nhp_filtered = False")


phy("kilosort2", np.asfortranarray(samples[:, None].astype("u8")), units[:, None].astype("u4"))
phy("circus.GUI", samples.astype("u8"), units.astype("u4"), "spike_templates.npy", "3e4")
phy("curated", np.r_[samples, samples[:40]], np.r_[units, [7] * 20, [9] * 20].astype("i4"))
np.save("curated/spike_templates.npy", np.zeros(len(samples) + 40, "u4"))
with open("curated/cluster_group.tsv", "w", newline="\r\n") as groups:
    groups.write("cluster_id\tgroup\n0\tgood\n1\tgood\n2\tgood\n3\tgood\n7\tnoise\n9\tmua\n")

with h5py.File("data.result.hdf5", "w") as result:
    for unit, train in zip([2, 9, 10, 11], trains):
        result.create_dataset(f"spiketimes/temp_{unit}", data=train.astype("u4"), compression=4)
with open("data.params", "w") as params:
    params.write("[data]\nsampling_rate = 30000\n")

with h5py.File("session.nwb", "w") as nwb:
    nwb["units/id"] = [5, 6, 20, 21]
    nwb.create_dataset("units/spike_times", data=np.concatenate(trains) / RATE, compression=4)
    nwb["units/spike_times_index"] = np.cumsum([len(train) for train in trains]).astype("u2")
    starts = np.r_[onsets, 20 * RATE] / RATE
    frames = (onsets[:, None] / RATE + np.arange(10) * 0.05).ravel()
    for name, start, length in [("trials", starts, 0.5), ("movie", frames, 0.05),
                                ("invalid_times", np.array([19.9]), 0.2)]:
        nwb[f"intervals/{name}/id"] = np.arange(len(start))
        nwb[f"intervals/{name}/start_time"] = start
        nwb[f"intervals/{name}/stop_time"] = start + length
    nwb["intervals/movie/frame"] = np.arange(len(frames)) % 10.0
    nwb["intervals/trials/odour"] = np.array(["lemon", "mint"] * 6 + ["mint"], h5py.string_dtype())

seconds = [train / RATE for train in trains]
by_trial = [within[(units == u) & (repeats == r)] / 30 for u in range(4) for r in range(12)]
scipy.io.savemat("cells.mat", {"spk": cells(seconds, (1, 4)), "triggers": onsets / RATE, "n": "x"})
scipy.io.savemat("struct.mat", {"d": {"a": "text", "cells": cells(seconds, (4, 1))}},
                 do_compression=True)
scipy.io.savemat("trials.mat", {"spikes_ms": cells(by_trial, (4, 12))}, do_compression=True)
scipy.io.savemat("raster.mat", {"r": raster.transpose(1, 2, 0)})
np.savez_compressed("vectors.npz", spike_times=samples / RATE, unit_ids=units,
                    onsets=onsets / RATE, about=np.array([{}]))
np.save("two-columns.npy", np.c_[units, samples / RATE])
np.save("continuous.npy", raster.transpose(2, 1, 0).reshape(4, -1))

with h5py.File("v73.mat", "w", userblock_size=512) as mat:
    mat["raster"] = raster.T.astype("u1")
    stored = [mat.create_dataset(f"#refs#/{i}", data=s[None]) for i, s in enumerate(seconds)]
    mat.create_dataset("cells", data=[[s.ref] for s in stored], dtype=h5py.ref_dtype)
with open("v73.mat", "r+b") as mat:
    mat.write(b"MATLAB 7.3 MAT-file")


def save(path, array):
    os.makedirs(os.path.dirname(path), exist_ok=True)
    np.save(path, array)


edges = np.sort(np.r_[onsets, onsets + 10, onsets + 500]) + FIRST
states = np.tile([2, -2, 1], 12).astype("i2")
for old in (False, True):
    root = f"oe-{'0.5' if old else '0.6'}/experiment1/recording1"
    stream = {"sample_rate": RATE} | ({} if old else {"stream_name": "probe"})
    numbers = "timestamps.npy" if old else "sample_numbers.npy"
    save(f"{root}/continuous/Source/{numbers}", FIRST + np.arange(5))
    save(f"{root}/events/Source/TTL/{numbers}", edges)
    save(f"{root}/events/Source/TTL/{'channel_states' if old else 'states'}.npy", states)
    folders = ["Detector/spike_group_1"] if old else [f"Detector/Electrode {i}" for i in range(4)]
    for i, folder in enumerate(folders):
        arrays = {"sample_numbers": trains[i] + FIRST, "clusters": np.ones(len(trains[i]), "u2")}
        if old:
            arrays = {"spike_times": samples + FIRST, "spike_clusters": 0 * units,
                      "spike_electrode_indices": units + 1}
        for name, array in arrays.items():
            # As after a crash: the header still says that the file is empty.
            save(f"{root}/spikes/{folder}/{name}.npy", array[:0])
            with open(f"{root}/spikes/{folder}/{name}.npy", "ab") as unfinished:
                unfinished.write(array.tobytes())
    with open(f"{root}/structure.oebin", "w") as index:
        json.dump({
            "continuous": [stream | {"folder_name": "Source/"}],
            "events": [stream | {"folder_name": "Source/TTL/"}],
            "spikes": [stream | {"folder_name" if old else "folder": f} for f in folders],
        }, index)

# The triggers are on a second device, which started earlier and runs 0.1% fast.
# Seconds are those of a third.
for name in ("two-clocks", "unsynchronised", "synchronised-late"):
    root, numbers = f"oe-{name}", FIRST + np.arange(14 * RATE)
    probe = {"sample_rate": RATE, "stream_name": "probe"}
    daq = {"sample_rate": 2500, "stream_name": "daq"}
    seconds = 7 + edges / RATE * 0.9995
    save(f"{root}/continuous/Probe.probe/sample_numbers.npy", numbers)
    save(f"{root}/continuous/Probe.probe/timestamps.npy", 7 + numbers / RATE * 0.9995)
    save(f"{root}/continuous/Card.daq/sample_numbers.npy", 100 + np.arange(5))
    save(f"{root}/events/Card.daq/TTL/states.npy", states)
    on_daq = (edges / RATE * 2502.5).astype("i8") + 900
    save(f"{root}/events/Card.daq/TTL/sample_numbers.npy", on_daq)
    seconds[: {"two-clocks": 0, "unsynchronised": len(edges), "synchronised-late": 6}[name]] = -1
    save(f"{root}/events/Card.daq/TTL/timestamps.npy", seconds)
    for i, train in enumerate(trains):
        save(f"{root}/spikes/Detector.probe/Electrode {i}/sample_numbers.npy", train + FIRST)
        save(f"{root}/spikes/Detector.probe/Electrode {i}/clusters.npy", np.ones(len(train), "u2"))
    with open(f"{root}/structure.oebin", "w") as index:
        json.dump({
            "continuous": [
                daq | {"folder_name": "Card.daq/"},
                probe | {"folder_name": "Probe.probe/"},
            ],
            "events": [daq | {"folder_name": "Card.daq/TTL/"}],
            "spikes": [probe | {"folder": f"Detector.probe/Electrode {i}"} for i in range(4)],
        }, index)

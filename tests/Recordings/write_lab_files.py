"""Writes the recording of write_formats.py again, in the ways that labs keep theirs."""

import gzip
import json
import struct
from pathlib import Path

import h5py
import numpy as np
import scipy.io
import scipy.sparse

from write_formats import (
    RATE,
    cells,
    onsets,
    phy,
    raster,
    repeats,
    samples,
    save,
    trains,
    units,
    within,
)

times, starts, inside = samples / RATE, onsets / RATE, within / RATE
seconds = [train / RATE for train in trains]
shown = np.array(["a", "b"] * 6)
angles = np.arange(12) % 2 * 90


def table(name, heading, *columns, end=""):
    rows = (",".join(map(str, row)) for row in zip(*columns))
    Path(name).write_text("\n".join([heading, *rows]) + "\n" + end)


def structs(**fields):
    made = np.empty(len(next(iter(fields.values()))), [(name, object) for name in fields])
    for name, values in fields.items():
        made[name] = cells(list(values), -1)
    return made


def padded(lines, fill=np.nan):
    longest = max(map(len, lines))
    return np.array([np.r_[line, [fill] * (longest - len(line))] for line in lines])


def train(unit, repeat):
    return inside[(units == unit) & (repeats == repeat)]


# Text
table("plain.csv", "unit,time_s", units, times)
table("two.csv", "trial,stimulus,unit,time_s", repeats, shown[repeats], units, inside)
table("probes.csv", "probe,unit,time_s,amplitude", units // 2, units % 2, times, within)
table("tetrodes.csv", "Tetrode,Cluster,time_s", units // 2, units % 2, times)
table("wells.csv", "well,electrode,time_s", units // 2, units % 2, times)
table("blocks.csv", "block,trial,unit,time_s", repeats // 6, repeats % 6, units, inside)
table("angles.csv", "trial,orientation,unit,time_s", repeats, angles[repeats], units, inside)
table("counted.csv", "unit,time_s,count", [*units, 0], [*times, 1.011], [1] * len(units) + [0])
table(
    "ttl.csv",
    "time_s,line,state",
    (starts[:, None] + [0, 0.1, 0.2]).ravel(),
    [1, 1, 2] * 12,
    [1, 0, 1] * 12,
)
table("angle-onsets.csv", "onset_s,direction,pupil", starts, angles, starts / 7)
table("counts.csv", "stimulus,u0,u1,u2,u3", shown, *raster.sum(0).T * 1.0)
table("positions.csv", "unit,x,y", [0, 1], [1.5, 2], [2, 3])
table(
    "axion.csv",
    "Investigator,,Time (s),Electrode,Amplitude(mV)",
    ["Recording Name,plate", "Description,"] + [","] * len(times),
    times,
    [f"A1_1{u}" for u in units],
    within / 7,
    end=",,,,\nWell Information,,,,\nWell,A1,A2,A3,A4\nActive,TRUE,TRUE,TRUE,TRUE\n",
)
first = units == 0
table(
    "twice.csv",
    "unit,time_s",
    [*units, *["copy"] * first.sum()],
    [*times, *(times[first] + 0.0002)],
)
table(
    "wrapped.csv",
    "unit,time_us",
    units,
    (np.round(times * 1e6).astype("i8") + 2**32 - 12_000_000) % 2**32,
)
Path("plain.csv.gz").write_bytes(gzip.compress(Path("plain.csv").read_bytes()))
Path("cut.csv.gz").write_bytes(Path("plain.csv.gz").read_bytes()[:-100])
columns = ["" if np.isnan(time) else str(time) for time in padded(seconds).T.ravel()]
Path("unbroken.txt").write_text("\t".join(["ch_a", "ch_b", "ch_c", "ch_d", *columns]) + "\t")
Path("units").mkdir()
for unit, own in enumerate(seconds):
    np.savetxt(f"units/cell{unit}.txt", own)

# NumPy
np.savez("affinewarp.npz", spiketimes=inside, neuron_ids=units, trials=repeats, tmin=0, tmax=0.5)
np.savez("remarked.npz", times=times, units=units, trials=repeats, onsets=starts)
np.savez("probes.npz", times=times, clusters=units % 2, probe=units // 2, amplitudes=within)
np.savez(
    "named.npz", times=times, units=np.array(list("pqrs"))[units], onsets=starts, condition=shown
)
np.savez("per-spike.npz", times=inside, units=units, trials=repeats, orientation=angles[repeats])
np.savez("per-trial.npz", times=inside, units=units, trials=repeats, conditions=shown)
np.save(
    "records.npy",
    np.rec.fromarrays([repeats, units.astype(">i2"), inside], names="trial,unit,time_s"),
)
np.save("three-columns.npy", np.c_[repeats, units, inside])
np.save("padded.npy", padded([train(u, r) for r in range(12) for u in range(4)]).reshape(12, 4, -1))
np.save("nan-onsets.npy", np.insert(starts, 5, np.nan))
np.save("fine.npy", np.repeat(raster, 20, 0) & (np.arange(500) % 20 == 7)[:, None, None])
np.save("turned.npy", np.tile(raster, (4, 1, 5)).T)

# MATLAB
layouts = {
    "each-unit": {
        "units": structs(name=list("pqrs"), spike_times=seconds, waveform=np.eye(4)),
        "trials": structs(onset=starts, correct=starts > 3),
    },
    "each-trial": {"D": structs(data=[raster[:, r].T * 1.0 for r in range(12)], condition=shown)},
    "each-trial-sparse": {
        "D": structs(data=[scipy.sparse.csc_matrix(raster[:, r].T) for r in range(12)])
    },
    "each-unit-raster": {"rasters": cells([raster[:, :, u].T for u in range(4)], -1)},
    "trials-of-units": {
        "trials": structs(
            units=[structs(times=[train(u, r) for u in range(4)]) for r in range(12)],
            orientation=angles,
        )
    },
    "trials-of-spikes": {
        "trial": structs(
            times=[inside[repeats == r] for r in range(12)],
            unit_ids=[units[repeats == r] for r in range(12)],
        )
    },
    "cells-of-cells": {
        "spikes": cells([cells([train(u, r) for r in range(12)], -1) for u in range(4)], -1)
    },
    "fieldtrip": {
        "spike": {
            "label": cells(list("pqrs"), -1),
            "timestamp": cells(trains, -1),
            "time": cells([inside[units == u] for u in range(4)], -1),
            "trial": cells([repeats[units == u] + 1 for u in range(4)], -1),
            "trialtime": np.tile([0, 0.5], (12, 1)),
        }
    },
    "sparse": {"spikes": scipy.sparse.csc_matrix(raster.transpose(2, 1, 0).reshape(4, -1) * 1.0)},
    "padded": {"spike_times": padded(seconds).T, "stim": {"onsets": starts, "size": 3}},
    "zero-padded": {"spike_times": padded(seconds, 0), "onsets": starts},
    "shown": {"trials": structs(onset=starts, condition=shown)},
}
for index, (name, variables) in enumerate(layouts.items()):
    scipy.io.savemat(f"{name}.mat", variables, do_compression=index % 2)
scipy.io.savemat("subsystem.mat", {"x": np.arange(64, dtype="u1")})
Path("subsystem.mat").write_bytes(
    Path("subsystem.mat").read_bytes().replace(b"\1\0\1\0x\0\0\0", b"\1" + bytes(7))
)

with h5py.File("structs73.mat", "w", userblock_size=512) as mat:

    def field(name, values, kind):
        stored = [
            mat.create_dataset(f"#refs#/{name[-4:]}{i}", data=np.atleast_2d(value).T)
            for i, value in enumerate(values)
        ]
        for each in stored:
            each.attrs["MATLAB_class"] = np.bytes_(kind)
        mat.create_dataset(name, data=[[each.ref] for each in stored], dtype=h5py.ref_dtype)

    field("units/times", seconds, "double")
    field("trials/onset", starts, "double")
    field("trials/condition", [np.uint16([ord(name)]) for name in shown], "char")
    packed = layouts["sparse"]["spikes"]
    mat["packed/ir"], mat["packed/jc"] = packed.indices.astype("u8"), packed.indptr.astype("u8")
    mat["packed/data"] = packed.data
    mat["packed"].attrs["MATLAB_sparse"] = np.uint64(4)
with open("structs73.mat", "r+b") as mat:
    mat.write(b"MATLAB 7.3 MAT-file")


# NWB
def nwb(name, place="units", scale=1, order="<", compression=None, column=None, **options):
    with h5py.File(name, "w", **options) as file:
        file[f"{place}/id"] = np.arange(4).astype(order + "i8")
        file[f"{place}/unit_name"] = np.array(list("pqrs"), h5py.string_dtype())
        file[f"{place}/spike_times_index"] = np.bincount(units).cumsum().astype(order + "u4")
        file.create_dataset(
            f"{place}/spike_times",
            compression=compression,
            data=(np.concatenate(seconds) * scale).astype(order + "f8"),
        )
        for key, values in {
            "id": np.arange(12),
            "start_time": starts,
            "stop_time": starts + 0.5,
        }.items():
            file[f"intervals/trials/{key}"] = (values * scale).astype(order + "f8")
        if column is not None:
            file["intervals/trials/contrast"] = column


nwb("processing.nwb", "processing/ecephys/units")
nwb("milliseconds.nwb", scale=1000)
nwb("big-endian.nwb", order=">")
nwb("lzf.nwb", compression="lzf")
nwb("user-block.nwb", userblock_size=1024)
nwb("float32.nwb", column=np.float32([0.1, 0.3] * 6))
nwb("enum.nwb", column=np.array([0, 1] * 6, h5py.enum_dtype({"low": 0, "high": 1}, "i1")))

# Sorters
phy("tprime", samples - 400, units)
np.save("tprime/spike_times_sec_adj.npy", times)
np.savez(
    "sorting.npz",
    unit_ids=list("pqrs"),
    num_segment=[1],
    sampling_frequency=[RATE * 1.0],
    spike_indexes_seg0=samples,
    spike_labels_seg0=np.array(list("pqrs"))[units],
)
save(
    "analyzer/sorting/spikes.npy",
    np.rec.fromarrays(
        [np.r_[7, samples], np.r_[0, units], np.r_[0, 0 * units + 1]],
        names="sample_index,unit_index,segment_index",
    ),
)
save("analyzer/sorting/properties/quality.npy", ["good"] * 4 + ["noise"])
Path("analyzer/sorting/numpysorting_info.json").write_text(
    json.dumps({"sampling_frequency": RATE, "unit_ids": [3, 4, 5, 6, 7], "num_segments": 2})
)
for probe in (0, 1):
    save(f"alf/probe0{probe}/pykilosort/spikes.times.npy", times[units // 2 == probe])
    save(f"alf/probe0{probe}/pykilosort/spikes.clusters.npy", units[units // 2 == probe] % 2)
np.save("alf/_ibl_trials.stimOn_times.npy", starts)
np.save("alf/_ibl_trials.contrastLeft.npy", [0.25, np.nan] * 6)
np.save("alf/_ibl_trials.contrastRight.npy", [np.nan, 1] * 6)

# Open Ephys lost 9,000 samples between the fourth repeat and the fifth.
numbers = np.arange(14 * RATE) + 9000 * (np.arange(14 * RATE) > 4.7 * RATE) + 77
save("oe-gap/continuous/Source/sample_numbers.npy", numbers)
save("oe-gap/events/Source/TTL/sample_numbers.npy", numbers[onsets])
save("oe-gap/events/Source/TTL/states.npy", np.ones(12, "i2"))
stream = {"sample_rate": RATE, "stream_name": "probe"}
Path("oe-gap/structure.oebin").write_text(
    json.dumps(
        {
            "continuous": [stream | {"folder_name": "Source/"}],
            "events": [stream | {"folder_name": "Source/TTL/"}],
        }
    )
)


# Intan, in its three ways of saving. Its clock starts at 500. The pulses are on input 2.
def rhd_header():
    text = struct.pack("<I", 2) + b"a\0"
    channels = [text * 2 + struct.pack("<4h", 0, 0, kind, 1) + bytes(20) for kind in (0, 1, 4, 4)]
    return (
        struct.pack("<I2hf", 0xC6912702, 3, 0, RATE)
        + bytes(36)
        + text * 3
        + bytes(4)
        + text
        + struct.pack("<h", 1)
        + text * 2
        + struct.pack("<3h", 1, 4, 1)
        + b"".join(channels)
    )


def crossings(magic, names, records):
    start = (
        struct.pack("<IH", magic, 1)
        + f"r\0{names}\0{names}\0".encode()
        + struct.pack("<f2I", RATE, 1, 2)
    )
    return start + b"".join(
        name + struct.pack("<iB", sample + 500, kind) + bytes(6) for name, sample, kind in records
    )


clock = 500 + np.arange(128 * 3100, dtype="<i4")
levels = 2 * np.isin(clock - 500, onsets[:, None] + np.arange(9)).astype("<u2")
together = crossings(
    0x18F8474B,
    "A-000",
    [(b"A-000", onsets[0], 128)]
    + [(b"A-00%d" % unit, sample, 1) for unit, sample in zip(units, samples)],
)
blocks = np.c_[
    clock.view("<u2").reshape(-1, 256), np.zeros((3100, 128 + 32), "<u2"), levels.reshape(-1, 128)
]
for folder, files in {
    "intan-signals": {
        "info.rhd": rhd_header(),
        "spike.dat": together,
        "time.dat": clock,
        "digitalin.dat": levels,
    },
    "intan-channels": {
        "info.rhd": rhd_header(),
        "time.dat": clock,
        "board-DIGITAL-IN-02.dat": levels // 2,
    }
    | {
        f"spike-A-00{u}.dat": crossings(0x18F88C00, f"A-00{u}", [(b"", s, 1) for s in trains[u]])
        for u in range(4)
    },
    "intan-traditional": {"spike.dat": together}
    | {f"r_{i}.rhd": rhd_header() + part.tobytes() for i, part in enumerate(np.split(blocks, 2))},
}.items():
    Path(folder).mkdir()
    for name, data in files.items():
        Path(folder, name).write_bytes(bytes(data))

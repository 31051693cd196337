using System.IO.Compression;
using System.Text;
using NoiseSynergy.Recordings.Building;
using NoiseSynergy.Recordings.Containers.Hdf5;
using NoiseSynergy.Recordings.Model;
using NoiseSynergy.Recordings.Readers;
using NoiseSynergy.Rigs.Intan;
using NoiseSynergy.Rigs.OpenEphys;
using NoiseSynergy.Rigs.Session;
using NoiseSynergy.Streaming.Journal;
using NoiseSynergy.Streaming.Model;
using NoiseSynergy.Tests.Rigs;
using NoiseSynergy.Tests.Streaming.Journal;

namespace NoiseSynergy.Tests.Recordings;

/// <summary>
/// Each parser gets seeded mutations of valid input, and may only accept one or refuse it with a sentence. FUZZ_CASES
/// sets how many.
/// </summary>
[Collection(nameof(WrittenFormats))]
public sealed class FuzzTests(WrittenFormats files) : IDisposable
{
    private static readonly int Cases = int.TryParse(Environment.GetEnvironmentVariable("FUZZ_CASES"), out var cases)
        ? cases
        : 400;

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public Task Npy() =>
        FuzzFileAsync(File.ReadAllBytes(scratch.Write("seed.npy", Rasters.Random(4, 3, 2, seed: 1))), bytes => bytes);

    [Fact]
    public Task Text() =>
        FuzzFileAsync("Title\nunit;trial;Time (ms)\na;1;10,5\nb;1;30,25\n\"a\";2;7,5\nb;2;19,1\n"u8.ToArray(), bytes =>
            bytes
        );

    [Theory]
    [Category(Needs.Slow)]
    [InlineData("trial,stimulus,u1,u2\n1,left,2,0\n2,right,0,11\n3,left,1,3\n")]
    [InlineData("trial,stimulus,unit,count\n1,left,a,2\n1,left,b,0\n2,right,a,7\n")]
    public Task Counts(string text) =>
        FuzzAsync(random => Read(Mutate(Encoding.UTF8.GetBytes(text), random), Duration.FromSeconds(0.04)));

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public Task Mat(bool compressed)
    {
        static byte[] Element(int type, byte[] data) =>
            [
                .. BitConverter.GetBytes(type),
                .. BitConverter.GetBytes(data.Length),
                .. data,
                .. new byte[-data.Length & 7],
            ];
        static byte[] Integers(params int[] values) => [.. values.SelectMany(BitConverter.GetBytes)];
        static byte[] Matrix(int kind, int columns, string name, byte[] body) =>
            Element(
                14,
                [
                    .. Element(6, Integers(kind, 0)),
                    .. Element(5, Integers(1, columns)),
                    .. Element(1, Encoding.ASCII.GetBytes(name)),
                    .. body,
                ]
            );
        var times = Matrix(6, 3, "", Element(9, [.. new[] { 0.01, 0.13, 0.25 }.SelectMany(BitConverter.GetBytes)]));
        var variable = Matrix(
            2,
            1,
            "data",
            [.. Element(5, Integers(8)), .. Element(1, [.. "spikes\0\0"u8]), .. Matrix(1, 2, "", [.. times, .. times])]
        );
        return FuzzFileAsync(variable, mutated =>
        {
            using var packed = new MemoryStream();
            using (var zlib = new ZLibStream(packed, CompressionLevel.Fastest))
            {
                zlib.Write(mutated);
            }

            var body = packed.ToArray();
            return
            [
                .. Encoding.ASCII.GetBytes("MATLAB 5.0".PadRight(124)),
                0,
                1,
                .. "IM"u8,
                .. compressed ? [.. Integers(15, body.Length), .. body] : mutated,
            ];
        });
    }

    [Theory]
    [Category(Needs.Python)]
    [InlineData("each-unit.mat")]
    [InlineData("trials-of-units.mat")]
    [InlineData("cells-of-cells.mat")]
    [InlineData("sparse.mat")]
    [InlineData("each-trial-sparse.mat")]
    [InlineData("records.npy")]
    [InlineData("padded.npy")]
    [InlineData("sorting.npz")]
    [InlineData("plain.csv.gz")]
    [InlineData("unbroken.txt")]
    [InlineData("axion.csv")]
    [InlineData("angles.csv")]
    [InlineData("intan-signals/spike.dat")]
    public async Task Lab_files(string name)
    {
        var whole = File.ReadAllBytes((await files.ArgumentsAsync($"@{name}"))[0]);
        var axes =
            name.Contains("sparse", StringComparison.Ordinal) ? "unit,bin"
            : name is "cells-of-cells.mat" or "padded.npy" ? "unit,repeat"
            : null;

        // Most of a file is data, and its structure comes first.
        var start = name.EndsWith(".gz", StringComparison.Ordinal) ? 12 : 400;
        await FuzzAsync(
            random =>
                Read(
                    random.Next(2) == 0
                        ? Mutate(whole, random)
                        : [.. Mutate(whole[..start], random), .. whole[start..]],
                    axes: axes
                ),
            Cases / 4
        );
    }

    [Fact]
    [Category(Needs.Python)]
    public async Task Intan_blocks()
    {
        var whole = File.ReadAllBytes((await files.ArgumentsAsync("@intan-traditional/r_0.rhd"))[0]);

        await FuzzAsync(random =>
            RecordingFile.ReadTriggers(
                scratch.Write("r.rhd", [.. Mutate(whole[..300], random), .. whole[300..3000]]),
                new(),
                new()
            )
        );
    }

    [Fact]
    public Task Lzf() =>
        FuzzAsync(random =>
        {
            var error = Record.Exception(() =>
                LzfFilter.Unpack(Mutate([2, 7, 8, 9, 0xE0, 200, 2, 0x20, 0], random), 300)
            );
            Assert.True(error is null or InvalidDataException, $"{error}");
        });

    [Fact]
    public async Task Text_that_unpacks_past_the_limit_is_refused_in_a_small_heap()
    {
        using (var packed = new GZipStream(File.Create(scratch["bomb.csv.gz"]), CompressionLevel.Optimal))
        {
            packed.Write("unit,time_s\n1,1.5\n"u8);
            var rows = Encoding.ASCII.GetBytes(new string('#', 30_000) + "\n");
            for (var i = 0; i < 2000; i++)
            {
                packed.Write(rows);
            }
        }

        var outcome = await Child.RunAsync(
            Tool.Dotnet,
            [Tool.Assembly, "inspect", scratch["bomb.csv.gz"]],
            ("DOTNET_GCHeapHardLimit", "8000000")
        );

        Assert.Equal(2, outcome.ExitCode);
        Assert.Contains("unpacks to over 200 times its size", outcome.Error, StringComparison.Ordinal);
    }

    [Fact]
    public Task Journal_records_whose_checksums_are_right()
    {
        long[] ends =
        [
            JournalFormat.FileHeaderLength,
            .. Journals.Write(scratch["seed.journal"], Journals.Everything()),
        ];
        var bytes = File.ReadAllBytes(scratch["seed.journal"]);
        ends = [ends[0], (ends[0] + ends[1]) / 2, .. ends[1..]];
        return FuzzAsync(random =>
        {
            var victim = random.Next(ends.Length - 1);
            List<byte> file = [.. JournalFormat.FileHeader()];
            for (var i = 0; i < ends.Length - 1; i++)
            {
                var payload = bytes[(int)(ends[i] + JournalFormat.RecordHeaderLength)..(int)ends[i + 1]];
                byte[] record =
                [
                    .. new byte[JournalFormat.RecordHeaderLength],
                    .. i == victim ? Mutate(payload, random) : payload,
                ];
                JournalFormat.Seal(record, file.Count);
                file.AddRange(record);
            }

            Read([.. file]);
        });
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public Task Open_Ephys_messages(bool broadcaster)
    {
        byte[][][] messages =
        [
            .. OpenEphysStandIn
                .Messages(Acquisition.Regular(1), broadcaster)
                .Select(message => message.Frames)
                .Skip(broadcaster ? 95 : 145)
                .Take(20),
        ];
        return FuzzAsync(random =>
        {
            var decoder = new OpenEphysDecoder(Session(), null, sortedOnly: false);
            foreach (var frames in messages)
            {
                decoder.Add([
                    .. frames
                        .Select(frame => random.Next(4) == 0 ? Mutate(frame, random) : frame)
                        .Take(random.Next(10)),
                ]);
            }
        });
    }

    [Fact]
    public Task Intan_bytes()
    {
        var writes = IntanStandIn.Writes(Acquisition.Regular(1)).Skip(22).Take(3).ToArray();
        return FuzzAsync(random =>
        {
            var session = Session();
            session.SetRate(Acquisition.Rate);
            var decoder = new IntanDecoder(session);
            foreach (var (waveforms, spikes) in writes)
            {
                decoder.AddSpikes(Mutate(spikes, random));
                decoder.AddWaveforms(Mutate(waveforms, random));
            }
        });
    }

    private static RigSession Session() =>
        new(
            new() { Lines = new Dictionary<int, string> { [3] = "a" } },
            [new("a", Duration.FromSeconds(1))],
            new CheckedOutput()
        );

    private static byte[] Mutate(byte[] original, Random random)
    {
        List<byte> bytes = [.. original];
        for (var changes = random.Next(1, 4); changes > 0 && bytes.Count > 0; changes--)
        {
            var at = random.Next(bytes.Count);
            byte[] piece = random.Next(6) switch
            {
                0 => [(byte)(bytes[at] ^ (1 << random.Next(8)))],
                1 => [(byte)random.Next(256)],
                2 => BitConverter.GetBytes(random.GetItems([0, -1, int.MaxValue, int.MinValue, 1 << 24], 1)[0]),
                3 => Encoding.ASCII.GetBytes(
                    random.GetItems(["999999999999", "-", "null", "1e308", "\"", "[]", "\n"], 1)[0]
                ),
                _ => [],
            };
            int Deleted() => random.Next(8) == 0 ? bytes.Count : 1;
            var removed = piece.Length > 0 ? random.Next(2) * piece.Length : Deleted();
            bytes.RemoveRange(at, Math.Min(bytes.Count - at, removed));
            bytes.InsertRange(at, piece);
        }

        return [.. bytes];
    }

    private static Task FuzzAsync(Action<Random> attempt, int? cases = null) =>
        Task.Run(() =>
            {
                var accepted = 0;
                for (var seed = 0; seed < (cases ?? Cases); seed++)
                {
                    var before = GC.GetAllocatedBytesForCurrentThread();
                    var error = Record.Exception(() => attempt(new(seed)));
                    Assert.True(error is null or RefusedException, $"Seed {seed}: {error}");
                    Assert.True(
                        GC.GetAllocatedBytesForCurrentThread() - before < 200 << 20,
                        $"Seed {seed} allocated far more than its few bytes can need."
                    );
                    accepted += error is null ? 1 : 0;
                }

                Assert.True(accepted > 0, "Nothing got past the parser's first checks.");
            })
            .WaitAsync(Waiting.Limit * Math.Max(1, Cases / 4000));

    private Task FuzzFileAsync(byte[] seed, Func<byte[], byte[]> wrap) =>
        FuzzAsync(random => Read(wrap(Mutate(seed, random))));

    private void Read(byte[] bytes, Duration? window = null, string? axes = null)
    {
        using var file = RecordingFile.Read(scratch.Write("input", bytes), new() { Duration = window, Axes = axes });
        var repeats = new ReadOptions
        {
            Duration = Duration.FromSeconds(0.04),
            Every = file.IsCutIntoTrials ? null : Duration.FromSeconds(0.1),
        };
        var recording = file.ToRecording(file.Journal is null ? repeats : new());
        recording.ToConfig(window is { } counted ? new() { BinWidth = counted } : new()).Validate();
        Assert.NotEmpty(recording.Batches());
    }

    /// <summary>Whatever a rig sends, what is passed on must be something that the server takes.</summary>
    private sealed class CheckedOutput : IRigOutput
    {
        public void Start(double clockRate) => Assert.InRange(clockRate, 1, Limits.ClockRate);

        public void NewRun() { }

        public void Spike(string unit, long tick) => Assert.Null(Record.Exception(() => Names.Check(unit, "unit")));

        public void Onset(string stimulus, long tick) => Assert.InRange(tick, -Limits.OnsetTick, Limits.OnsetTick);

        public void Abort(string stimulus, long onset) => Onset(stimulus, onset);

        public void Watermark(long tick) => Onset("", tick);

        public void Warn(string message) => Assert.EndsWith(".", message, StringComparison.Ordinal);

        public void Status(string message) => Warn(message);
    }
}

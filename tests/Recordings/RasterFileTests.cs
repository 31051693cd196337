using NoiseSynergy.Recordings.Model;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Tests.Recordings;

public sealed class RasterFileTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [Category(Needs.Python)]
    [InlineData("x.astype(bool)", "bin,repeat,unit")]
    [InlineData("np.asfortranarray(x.astype('>i4'))", "bin,repeat,unit")]
    [InlineData("x.astype('f4').transpose(2, 0, 1).copy()", "unit,bin,repeat")]
    [InlineData("x.astype('u8').T", "unit,repeat,bin")]
    public async Task Arrays_as_NumPy_writes_them_give_the_same_estimate(string expression, string axes)
    {
        var plain = scratch.Write("plain.npy", Rasters.Random(9, 7, 4, seed: 1));
        await Outside.PythonAsync(
            "-c",
            $"import sys, numpy as np; x = np.load(sys.argv[1]); np.save(sys.argv[2], {expression})",
            plain,
            scratch["other.npy"]
        );

        Assert.Equal(
            (await Tool.RunAsync("analyze", plain, "--methods=resummed", "--json")).Estimate.ToJsonString(),
            (
                await Tool.RunAsync("analyze", scratch["other.npy"], "--axes", axes, "--methods=resummed", "--json")
            ).Estimate.ToJsonString()
        );
    }

    [Theory]
    [InlineData("too short", "|u1", "999999999999, 999999999, 9", 1)]
    [InlineData("plain numbers", "|O", "2, 2, 2", 1)]
    [InlineData("three axes", "|u1", "2, 2, 2, 1", 1)]
    [InlineData("spike counts", "|i1", "2, 2, 2", 255)]
    public Task A_bad_array_is_refused(string expected, string descr, string shape, byte fill) =>
        Tool.RefusesAsync(
            expected,
            "analyze",
            scratch.Write("bad.npy", Scratch.Npy(descr, shape, [.. Enumerable.Repeat(fill, 8)]))
        );

    [Fact]
    public void Spikes_come_back_in_time_order_however_many_runs_they_fill()
    {
        var random = new Random(1);
        Spike[] spikes =
        [
            .. Enumerable.Range(0, 100_000).Select(_ => new Spike((uint)random.Next(9), random.NextInt64())),
        ];
        using var ordered = new TimeOrderedSpikes(runLength: 20_000);
        Array.ForEach(spikes, spike => ordered.Add(spike.Unit, spike.Tick));

        Assert.Equal([.. spikes.OrderBy(spike => spike.Tick)], ordered.ToArray());
        Assert.Equal(spikes.Length, ordered.ToArray().Length);
    }
}

using Google.Protobuf.WellKnownTypes;

namespace NoiseSynergy.Tests.Support;

/// <summary>
/// The same spikes in two experiments: one set up rightly, and one with every mistake that can be corrected.
/// </summary>
internal static class Mistaken
{
    public const int Repeats = 12;

    /// <summary>
    /// "run" lasts 60 ms for 100, and its onsets are 30 ms late. Its third comes after all the spikes.
    /// </summary>
    public static async Task RecordAsync(Rig rig)
    {
        var config = Rig.Config();
        config.OnsetLateness = Duration.FromTimeSpan(TimeSpan.FromSeconds(1));
        await rig.CreateAsync("right", config);
        config.Stimuli[0].Duration = Duration.FromTimeSpan(TimeSpan.FromMilliseconds(60));
        await rig.CreateAsync("run", config);
        for (var number = 1; number <= Repeats; number++)
        {
            await rig.SendAsync(Rig.Repeat(number, "right"));
            var batch = Rig.Repeat(number);
            batch.Onsets[0].Tick += 30;
            if (number == 3)
            {
                batch.Onsets.Clear();
            }

            await rig.SendAsync(batch);
        }

        await rig.SendAsync(
            new()
            {
                Experiment = "run",
                Sequence = Repeats + 1,
                Onsets = { new V1.Onset { Tick = 3030 } },
            }
        );
    }

    public static void AssertSame(V1.Update right, V1.Update corrected)
    {
        Assert.Equal((uint)Repeats, right.Estimates[0].Repeats);
        Assert.Equal(right.Estimates, corrected.Estimates);
        Assert.Equal(right.Spikes.Binned, corrected.Spikes.Binned);
        Assert.DoesNotContain(corrected.Warnings, warning =>
            warning.Message.Contains("dropped", StringComparison.Ordinal)
        );
    }
}

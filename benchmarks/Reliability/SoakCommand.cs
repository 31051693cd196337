using System.CommandLine;
using NoiseSynergy.Benchmarks.Speed;
using NoiseSynergy.Cli.Options;
using NoiseSynergy.Estimators;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Benchmarks.Reliability;

/// <summary>Memory and latency after the first hour of a <see cref="Soak"/> and after its last.</summary>
internal static class SoakCommand
{
    private const int Units = 512;
    private const int Reopenings = 5;
    private const int TimedTrials = 2 * SoakRig.Stimuli;

    public static Command Create()
    {
        var command = new Command(
            "soak",
            "Simulated hours of 512 units with stimuli, epochs and subscribers. Exits with 1 if a count is wrong."
        );
        var hours = OptionTypes.Whole("--hours", "[default: 8]", 1, 48).On(command);
        command.SetAction(async (given, _) => await RunAsync(given.GetValue(hours) ?? 8) ? 0 : 1);
        return command;
    }

    private static async Task<bool> RunAsync(int hours)
    {
        using var data = new TemporaryFolder();
        Markdown.Header("Hours", "Spikes", "Raster (MB)", "Live heap (MB)", "Resummed (s)", "Answer (s)");
        string[] faults;
        await using (
            var soak = await Soak.StartAsync(data.Path, Units, new() { Methods = Methods.Resummed | Methods.Decoder })
        )
        {
            for (var hour = 1; hour <= hours; hour++)
            {
                await (hour % 2 == 1 ? soak.StartEpochAsync() : Task.CompletedTask);
                await soak.SendUpToAsync(hour * SoakRig.TrialsPerHour - TimedTrials);
                if (hour > 1 && hour < hours)
                {
                    continue;
                }

                await soak.AllEstimatesAsync();
                var raster = MemoryBudget.Stored(Units, SoakRig.Bins, soak.Rig.Trials / SoakRig.Stimuli);
                var heap = GC.GetTotalMemory(forceFullCollection: true);
                List<(TimeSpan Resummed, TimeSpan Answer)> times = [];
                while (times.Count < TimedTrials)
                {
                    // The passes rest for as long as they worked.
                    await Task.Delay(times.LastOrDefault().Answer);
                    times.Add(await soak.TimeTrialAsync());
                }

                Markdown.Row(
                    $"{hour}",
                    $"{soak.Rig.Spikes.Received:N0}",
                    $"{SoakRig.Stimuli * raster / 1e6:0}",
                    $"{heap / 1e6:0}",
                    $"{times.Select(time => time.Resummed.TotalSeconds).Percentile(0.5):0.0}",
                    $"{times.Select(time => time.Answer.TotalSeconds).Percentile(0.5):0.0}"
                );
            }

            faults = await soak.FinishAsync();
        }

        Console.WriteLine($"\n{string.Join(' ', faults.DefaultIfEmpty("Counts and final updates are right."))}");
        for (var turn = 0; turn < Reopenings; turn++)
        {
            var (binned, estimated) = await Soak.ReopenAsync(data.Path);
            Console.WriteLine(
                $"Reopened: bins in {binned.TotalSeconds:0.0} s, an estimate in {estimated.TotalSeconds:0.0} s."
            );
        }

        return faults.Length == 0;
    }
}

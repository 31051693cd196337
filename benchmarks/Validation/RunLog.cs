using System.Globalization;

namespace NoiseSynergy.Benchmarks.Validation;

/// <summary>
/// A CSV file with a line for each run, written as soon as it ends. Without a path it writes nothing.
/// </summary>
internal sealed class RunLog : IDisposable
{
    private static readonly (string Name, Func<Run, object?> Value)[] Columns =
    [
        ("population", run => run.Population),
        ("seed", run => run.Seed),
        ("repeats", run => run.Estimate.Repeats),
        ("true_information", run => run.Truth.Information),
        ("true_synergy", run => run.Truth.NoiseSynergy),
        ("true_information_error", run => run.Truth.InformationError),
        ("true_synergy_error", run => run.Truth.SynergyError),
        ("information", run => run.Answer?.Information.Value),
        ("information_low", run => run.Answer?.Information.Low),
        ("information_high", run => run.Answer?.Information.High),
        ("synergy", run => run.Answer?.NoiseSynergy.Value),
        ("synergy_low", run => run.Answer?.NoiseSynergy.Low),
        ("synergy_high", run => run.Answer?.NoiseSynergy.High),
        ("floor", run => run.Estimate.Answer?.Floor),
        ("method", run => run.Estimate.Answer?.Method),
        ("decoder_information", run => run.Estimate.Decoder?.Information.Value),
        ("decoder_synergy", run => run.Estimate.Decoder?.NoiseSynergy.Value),
        ("resummed_information", run => run.Estimate.Resummed?.Information.Value),
        ("resummed_synergy", run => run.Estimate.Resummed?.NoiseSynergy.Value),
        ("verdict", run => run.Estimate.Verdict),
        ("slow_synergy", run => run.Estimate.SlowSynergy?.Value),
        ("seconds", run => run.Seconds),
    ];

    private readonly TextWriter writer;

    public RunLog(string? path)
    {
        writer = path is null ? TextWriter.Null : new StreamWriter(path) { AutoFlush = true };
        writer.WriteLine(string.Join(',', Columns.Select(column => column.Name)));
    }

    public void Write(Run run) =>
        writer.WriteLine(
            string.Join(
                ',',
                Columns.Select(column => Convert.ToString(column.Value(run), CultureInfo.InvariantCulture))
            )
        );

    public void Dispose() => writer.Dispose();
}

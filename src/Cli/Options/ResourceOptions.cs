using System.CommandLine;
using NoiseSynergy.Estimators.Numerics;
using NoiseSynergy.Streaming.Experiments;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Cli.Options;

/// <summary>How much of the computer the estimates may take.</summary>
internal sealed class ResourceOptions(Command command)
{
    // Both are beyond any one computer, so a larger number is a slip of the hand.
    private const int MostThreads = 1024;
    private const double LargestSize = 1e6;

    private readonly Option<long?> memory = OptionTypes
        .Parsed(
            "--memory",
            "The memory budget for binned spikes and estimates, such as 4GB. [default: half of the computer's]",
            "a size such as 500MB or 4GB",
            ToBytes
        )
        .On(command);

    private readonly Option<int?> threads = OptionTypes
        .Whole(
            "--threads",
            "The most cores that estimates use. Results do not depend on it. [default: all]",
            1,
            MostThreads
        )
        .On(command);

    public ExperimentServices Read(ParseResult given) =>
        new()
        {
            Memory = new(given.GetValue(memory) ?? MemoryBudget.Default),
            Pool = given.GetValue(threads) is { } count ? new(count) : WorkerPool.Shared,
        };

    private static long? ToBytes(string text) =>
        text.ToUpperInvariant() is [.. var number, ('M' or 'G') and var prefix, 'B']
        && OptionTypes.ToNumber(number) is > 0 and < LargestSize and var size
            ? (long)(size * (prefix == 'G' ? 1e9 : 1e6))
            : null;
}

using System.Runtime.CompilerServices;
using NoiseSynergy.Streaming.Binning;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Streaming.Evaluation;

/// <summary>What an evaluation starts from. While it stays equal there is nothing new to compute.</summary>
internal sealed record EvaluationInput(ExperimentConfig Config, Accumulated Data, bool Finished)
{
    /// <summary>The data is about to be replaced, so nothing is computed from it.</summary>
    public bool Rebinning { get; init; }

    public Source Source => new(Config with { Analysis = Config.Analysis.OfBinsAlone() }, Data);

    /// <summary>Whether only the data differs. An analysis is replaced exactly when it changes.</summary>
    public bool AsksLike(EvaluationInput? other) =>
        ReferenceEquals(Config.Analysis, other?.Config.Analysis)
        && (Finished, Rebinning) == (other.Finished, other.Rebinning);

    public bool Equals(EvaluationInput? other) =>
        AsksLike(other) && ReferenceEquals(Config, other!.Config) && ReferenceEquals(Data, other.Data);

    public override int GetHashCode() => RuntimeHelpers.GetHashCode(Data);
}

/// <summary>
/// What selections are made from. Of the analysis it has only what made the bins, so a node cannot depend on a setting
/// that it does not name.
/// </summary>
internal sealed record Source(ExperimentConfig SetUp, Accumulated Data)
{
    /// <summary>Of all closed repeats, of whatever stimulus. A trial's number is its place here, from 1.</summary>
    public long[] Onsets() =>
        [.. Data.Stimuli.SelectMany(stimulus => stimulus.Repeats).Select(repeat => repeat.Onset).Order()];

    public bool Equals(Source? other) => ReferenceEquals(Data, other?.Data);

    public override int GetHashCode() => RuntimeHelpers.GetHashCode(Data);
}

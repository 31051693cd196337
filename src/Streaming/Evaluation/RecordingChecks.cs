using NoiseSynergy.Estimators.Diagnostics;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Streaming.Evaluation;

/// <summary>A node that looks beyond its selection: at the trials that are left out, and at the timing.</summary>
internal abstract record RecordingCheck<T>(Selection Of) : Node<T>
{
    public Source Source { get; } = Of.Source;

    public ValueList<Selection?> Timed { get; } = new(Of.Stimuli.Select(stimulus => stimulus.Timed));
}

internal sealed record RecordingFaults(Selection Of) : RecordingCheck<Warning[]>(Of)
{
    protected override Warning[] Compute(Computation computation) =>
        [.. DesignWarnings.Of(Of, computation.Workers), .. RepeatWarnings.Of(Of)];
}

internal sealed record StateChanges(Selection Of, bool HasEpochs) : RecordingCheck<Warning[]>(Of)
{
    protected override Warning[] Compute(Computation computation) =>
        HasEpochs ? [] : [.. DriftWarnings.OfState(Of, computation.Read(new RecordingFaults(Of)), computation.Workers)];
}

internal sealed record Timings(Selection Of) : RecordingCheck<Timing[]>(Of)
{
    protected override Timing[] Compute(Computation computation) =>
        [
            .. Of
                .Stimuli.Where(stimulus => stimulus.Repeats.Count >= Latencies.FewestRepeats)
                .Select(stimulus => stimulus.Timing?.Describe(stimulus))
                .OfType<Timing>(),
        ];
}

internal sealed record UnitSummaries(Selection Of) : Node<UnitSummary[]>
{
    protected override UnitSummary[] Compute(Computation computation) => Of.SummariseUnits(computation.Workers);
}

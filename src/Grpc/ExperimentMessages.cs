using Google.Protobuf.WellKnownTypes;
using NoiseSynergy.Streaming.Experiments;
using NoiseSynergy.Streaming.Model;
using Duration = NoiseSynergy.Streaming.Model.Duration;
using DurationMessage = Google.Protobuf.WellKnownTypes.Duration;

namespace NoiseSynergy.Grpc;

/// <summary>To and from the messages of experiment.proto.</summary>
internal static class ExperimentMessages
{
    // Far past any duration that is allowed, yet its nanoseconds still fit in a long.
    private const long MostSeconds = 1_000_000_000;

    public static V1.Experiment ToMessage(this ExperimentSummary experiment) =>
        new()
        {
            Name = experiment.Name,
            Config = experiment.Config.ToMessage(),
            Created = Timestamp.FromDateTimeOffset(experiment.Created),
            Finished = experiment.Finished,
            Sources =
            {
                experiment.Sources.Select(source => new V1.Source { Name = source.Key, LastSequence = source.Value }),
            },
            Units = { experiment.Units },
            EstimatedBytes = (ulong)experiment.EstimatedBytes,
            Journal = experiment.Journal,
        };

    public static ExperimentConfig FromMessage(this V1.ExperimentConfig? message)
    {
        if (message is null)
        {
            throw Refuse.Invalid($"config is missing. Give at least config.clock_rate and config.stimuli.");
        }

        var config = new ExperimentConfig
        {
            ClockRate = message.ClockRate,
            Stimuli = [.. message.Stimuli.Select(stimulus => Read(stimulus, alone: message.Stimuli.Count == 1))],
            Units = [.. message.Units.Select(unit => unit.FromMessage())],
            Analysis = (message.Analysis ?? new()).FromMessage(),
            NewStimulusDuration = Read(message.NewStimulusDuration, "config.new_stimulus_duration"),
            Grain = message.Grain is { } grain
                ? new(grain.BinSeconds, Read(grain.TrialLength, "config.grain.trial_length"), grain.ResolutionSeconds)
                : null,
        };
        return config with
        {
            AllowedLateness = Read(message.AllowedLateness, "config.allowed_lateness") ?? config.AllowedLateness,
            OnsetLateness = Read(message.OnsetLateness, "config.onset_lateness") ?? config.OnsetLateness,
            EvaluationPeriod = Read(message.EvaluationPeriod, "config.evaluation_period") ?? config.EvaluationPeriod,
        };
    }

    public static V1.ExperimentConfig ToMessage(this ExperimentConfig config) =>
        new()
        {
            ClockRate = config.ClockRate,
            Stimuli =
            {
                config.Stimuli.Select(stimulus => new V1.Stimulus
                {
                    Name = stimulus.Name,
                    Duration = Write(stimulus.Duration),
                }),
            },
            AllowedLateness = Write(config.AllowedLateness),
            OnsetLateness = Write(config.OnsetLateness),
            EvaluationPeriod = Write(config.EvaluationPeriod),
            Units = { config.Units.Select(unit => unit.ToMessage()) },
            Analysis = config.Analysis.ToMessage(),
            NewStimulusDuration = config.NewStimulusDuration is { } duration ? Write(duration) : null,
            Grain = config.Grain is { } grain
                ? new()
                {
                    BinSeconds = grain.BinSeconds,
                    TrialLength = grain.TrialLength is { } length ? Write(length) : null,
                    ResolutionSeconds = grain.ResolutionSeconds,
                }
                : null,
        };

    public static Duration? Read(DurationMessage? message, string field) =>
        message switch
        {
            null => null,
            { Seconds: > -MostSeconds and < MostSeconds } => new Duration(
                message.Seconds * Duration.PerSecond + message.Nanos
            ),
            _ => throw Refuse.Invalid($"{field} is {message.Seconds} seconds, but must be from 0 to 24 hours."),
        };

    public static DurationMessage Write(Duration duration) =>
        new()
        {
            Seconds = duration.Nanoseconds / Duration.PerSecond,
            Nanos = (int)(duration.Nanoseconds % Duration.PerSecond),
        };

    private static Stimulus Read(V1.Stimulus message, bool alone)
    {
        var duration = Read(message.Duration, "config.stimuli.duration")
            ?? throw Refuse.Invalid($"config.stimuli.duration is missing. Say how long each repeat lasts.");
        return new(alone && message.Name.Length == 0 ? Stimulus.DefaultName : message.Name, duration);
    }
}

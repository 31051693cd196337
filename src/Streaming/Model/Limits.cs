namespace NoiseSynergy.Streaming.Model;

/// <summary>The most that is accepted. Each is listed in docs/limits.md.</summary>
internal static class Limits
{
    public const int NameLength = 200;
    public const int Units = 16_384;
    public const int Stimuli = 4_096;
    public const int Populations = 64;
    public const int Discriminations = 32;
    public const int Epochs = 16;
    public const int History = 256;
    public const int Bins = 1_000_000;
    public const int RepeatsPerStimulus = 20_000;
    public const int SpikesPerBatch = 1_000_000;
    public const int OnsetsPerBatch = 100_000;
    public const int WarningsPerBatch = 100;
    public const int WarningLength = 500;
    public const int Notes = 1_000;
    public const int RunningExperiments = 64;
    public const int Experiments = 10_000;
    public const int SubscribersPerExperiment = 256;
    public const int ComputationsPerExperiment = 8;
    public const int Sources = 4_096;
    public const int MessageBytes = 16 << 20;
    public const int RecordBytes = 64 << 20;

    /// <summary>Within what gRPC's clients take unless they are told otherwise, which is 4 MiB.</summary>
    public const int UpdateBytes = 4_000_000;

    /// <summary>Leaves room to add a duration to an onset without overflow.</summary>
    public const long OnsetTick = 1L << 62;

    public const double ClockRate = 1e12;

    public static Duration LongestDuration { get; } = new(24 * 3600 * Duration.PerSecond);
}

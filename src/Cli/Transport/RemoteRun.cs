using NoiseSynergy.Cli.Display;
using NoiseSynergy.Grpc;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Cli.Transport;

/// <summary>A recording, played to a server as a new experiment.</summary>
internal sealed record RemoteRun(string Name, ExperimentConfig Config, Recording Recording, double Speed)
{
    /// <summary>Times real time: quick, yet slow enough to watch the estimates settle.</summary>
    public const double DefaultSpeed = 10;

    // Leaves room for the time within the longest name.
    private const int LongestStem = Limits.NameLength - 50;

    public static string NameWithTime(string stem) =>
        FormattableString.Invariant($"{Names.Excerpt(stem, LongestStem)} {DateTime.Now:yyyy-MM-dd HH.mm.ss}");

    /// <summary>Creates, feeds and finishes the experiment, and returns its final update.</summary>
    public async Task<V1.Update> SendAsync(Connection connection, Terminal terminal, CancellationToken cancellation)
    {
        // Only a retry may find the experiment already there: its first try may have got through.
        var tries = 0;
        V1.CreateExperimentRequest Create() =>
            new()
            {
                Experiment = Name,
                Config = Config.ToMessage(),
                ExistOk = tries++ > 0,
            };
        Task SendBatchAsync(Batch batch) =>
            connection.CallAsync(service => service.IngestBatchAsync(batch.ToMessage(Name)), cancellation);

        await connection.CallAsync(service => service.CreateExperimentAsync(Create()), cancellation);
        return await terminal.WithProgressAsync($"Sending {Name}", async progress =>
        {
            await Playback.PlayAsync(Recording, Speed, SendBatchAsync, progress, cancellation);
            var finish = new V1.FinishExperimentRequest { Experiment = Name, Whole = true };
            return await connection.CallAsync(service => service.FinishExperimentAsync(finish), cancellation);
        });
    }
}

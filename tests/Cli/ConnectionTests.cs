using NoiseSynergy.Cli.Transport;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Tests.Cli;

public sealed class ConnectionTests
{
    [Fact]
    public async Task Quiet_hours_do_not_use_up_the_patience_with_a_server_that_is_away()
    {
        using var data = new Scratch();
        var (port, time) = (Rig.FreePort(), new HandClock());
        Task<Rig> StartAsync() => Rig.StartAsync(settings => settings with { Data = data.Folder, GrpcPort = port });
        await using var first = await StartAsync();
        await first.CreateAsync();
        using var connection = new Connection(first.Server.GrpcAddress, new(), _ => { }) { Time = time };
        V1.Update? seen = null;
        var watching = connection
            .WatchAsync("run", CancellationToken.None)
            .Select(update => seen = update)
            .LastAsync()
            .AsTask();
        await Waiting.UntilAsync(() => seen is { Evaluating: false });

        time.Advance(TimeSpan.FromHours(3));
        await first.DisposeAsync();
        await Waiting.UntilAsync(() => time.Readings > 0 || watching.IsCompleted);
        await using var second = await StartAsync();
        await second.SendAsync(Rig.Repeat(1));
        await Waiting.UntilAsync(() => seen is { Spikes.Binned: 10 } || watching.IsCompleted);
        Assert.False(watching.IsCompleted);

        await second.DisposeAsync();
        await Waiting.UntilAsync(() =>
        {
            time.Advance(TimeSpan.FromMinutes(1));
            return watching.IsCompleted;
        });
        var error = await Assert.ThrowsAsync<RefusedException>(() => watching);
        Assert.Contains("No server answers", error.Message, StringComparison.Ordinal);
    }

    private sealed class HandClock : TimeProvider
    {
        private long now;
        private int readings;

        /// <summary>Since it was last advanced.</summary>
        public int Readings => Volatile.Read(ref readings);

        public override long TimestampFrequency => TimeSpan.TicksPerSecond;

        public void Advance(TimeSpan by)
        {
            Interlocked.Add(ref now, by.Ticks);
            Volatile.Write(ref readings, 0);
        }

        public override long GetTimestamp()
        {
            Interlocked.Increment(ref readings);
            return Interlocked.Read(ref now);
        }
    }
}

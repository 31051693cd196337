using System.Reactive.Concurrency;

namespace NoiseSynergy.Tests.Support;

/// <summary>A server that has come back with a stored experiment, and computes nothing until it is told to.</summary>
internal sealed class Restart : IAsyncDisposable
{
    public const int Repeats = 12;

    private readonly Scratch data = new();
    private readonly TaskCompletionSource evaluating = new();

    public Rig Rig { get; private set; } = null!;

    public static async Task<Restart> WithRepeatsAsync(bool finished)
    {
        var restart = new Restart();
        await using (var first = await Rig.StartAsync(settings => settings with { Data = restart.data.Folder }))
        {
            await first.CreateAsync();
            for (var repeat = 1; repeat <= Repeats; repeat++)
            {
                await first.SendAsync(Rig.Repeat(repeat));
            }

            await (finished ? first.FinishAsync() : Task.CompletedTask);
        }

        var held = new NewThreadScheduler(restart.HeldThread);
        restart.Rig = await Rig.StartAsync(settings =>
            settings with
            {
                Data = restart.data.Folder,
                Services = new() { Scheduler = held },
            }
        );
        return restart;
    }

    public void Evaluate() => evaluating.TrySetResult();

    public async ValueTask DisposeAsync()
    {
        Evaluate();
        await Rig.DisposeAsync();
        data.Dispose();
    }

    private Thread HeldThread(ThreadStart work)
    {
        void WaitThenWork()
        {
            evaluating.Task.Wait();
            work();
        }

        return new(WaitThenWork) { IsBackground = true };
    }
}

// Uses the netstandard2.0 client as a .NET Framework program does: subscriptions, a writer and further calls at once.
// Its argument is the dashboard's address. .ci/mono-check runs it.
using Google.Protobuf.WellKnownTypes;
using NoiseSynergy.Client;
using NoiseSynergy.Framework;
using NoiseSynergy.V1;

const string Name = "rétine 1";
const int Repeats = 12;
const int Bins = 4;
const int TicksPerBin = 20;
const int TicksPerRepeat = 100;

var address = new Uri(args[0]);

// Debian's Mono obeys the handler's limit, but has none by default. Only this shows that the client sets one.
using var handler = NoiseSynergyClient.Handler(new Tls(address, null));
Expect("connections allowed", NoiseSynergyClient.MostConnections, handler.MaxConnectionsPerServer);

using var client = new NoiseSynergyClient(address);
var config = new ExperimentConfig { ClockRate = 1000 };
config.Stimuli.Add(new Stimulus { Duration = Duration.FromTimeSpan(TimeSpan.FromMilliseconds(Bins * TicksPerBin)) });
var writer = client.OpenWriter(Name, config);

// Each holds a connection to the end, so under a limit of two they would leave none for anything else.
Subscriber[] subscribers = [new(client.Updates(Name)), new(client.Updates(Name)), new(client.Updates(Name))];
await Step("Subscribing", Task.WhenAll(subscribers.Select(subscriber => subscriber.First)));

for (var repeat = 0; repeat < Repeats; repeat++)
{
    Show(repeat * TicksPerRepeat);
    var note = client.Service.AddNoteAsync(new() { Experiment = Name, Text = "Shown" }).ResponseAsync;
    var list = client.Service.ListExperimentsAsync(new()).ResponseAsync;
    await Step("Writing and calling", Task.WhenAll(writer.FlushAsync(), note, list));
}

Task<Update>[] finals = [writer.FinishAsync(), .. subscribers.Select(subscriber => subscriber.Last)];
await Step("Finishing", Task.WhenAll(finals));
foreach (var final in await Task.WhenAll(finals))
{
    Expect("spikes", Repeats * 4, final.Spikes.Binned);
    Expect("notes", Repeats, final.Notes.Count);
    Expect("repeats", Repeats, final.Estimates[0].Repeats);
    Expect("bits", 2, final.Estimates[0].PlugIn.Zeroth);
}

// Two units count the four bins in binary, so each carries one bit.
void Show(long onset)
{
    writer.AddOnset(onset);
    writer.AddSpike("ones", onset + TicksPerBin);
    writer.AddSpike("twos", onset + 2 * TicksPerBin);
    writer.AddSpike("ones", onset + 3 * TicksPerBin);
    writer.AddSpike("twos", onset + 3 * TicksPerBin);
    writer.AdvanceTo(onset + TicksPerRepeat);
}

static async Task Step(string name, Task work)
{
    if (await Task.WhenAny(work, Task.Delay(TimeSpan.FromMinutes(1))) != work)
    {
        throw new TimeoutException($"{name} is stuck.");
    }

    await work;
}

static void Expect(string what, double expected, double found)
{
    if (!(Math.Abs(found - expected) < 1e-9))
    {
        throw new InvalidOperationException($"Expected {expected} {what}, and found {found}.");
    }
}

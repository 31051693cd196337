using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Cli.Transport;

/// <summary>
/// Refuses the one event for which the server would refuse a whole batch, and with it all that a bridge sends later.
/// </summary>
internal sealed class SenderLimits(
    IEnumerable<string> knownUnits,
    IEnumerable<string> knownStimuli,
    bool takesNewStimuli
)
{
    private readonly HashSet<string> units = [.. knownUnits];
    private readonly Dictionary<string, int> repeats = knownStimuli.ToDictionary(name => name, _ => 0);

    public void AddUnit(string name)
    {
        if (!units.Contains(name))
        {
            Names.Check(name, "The unit");
            units.Add(
                units.Count < Limits.Units
                    ? name
                    : throw Refuse.Invalid($"An experiment has at most {Limits.Units} units.")
            );
        }
    }

    public void AddOnset(string stimulus)
    {
        AddStimulus(stimulus);
        if (++repeats[stimulus] > Limits.RepeatsPerStimulus)
        {
            throw Refuse.Invalid(
                $"A stimulus has at most {Limits.RepeatsPerStimulus} repeats. Check that these are not frames."
            );
        }
    }

    public void AddStimulus(string name)
    {
        if (!repeats.ContainsKey(name))
        {
            Names.Check(name, "The stimulus");
            repeats[name] =
                !takesNewStimuli ? throw Refuse.Invalid($"The experiment's stimuli are {Names.List(repeats.Keys)}.")
                : repeats.Count < Limits.Stimuli ? 0
                : throw Refuse.Invalid(
                    $"An experiment has at most {Limits.Stimuli} stimuli. Do the repeats of one share its name?"
                );
        }
    }
}

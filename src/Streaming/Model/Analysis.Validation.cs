namespace NoiseSynergy.Streaming.Model;

// Refuses what cannot be analysed, by the names of experiment.proto.
internal sealed partial record Analysis
{
    /// <param name="config">The set-up.</param>
    /// <param name="inForce">What it replaces. Stimuli that were named since may have taken that past a limit.</param>
    public void Validate(ExperimentConfig config, Analysis? inForce = null)
    {
        ValidateCorrections(config);
        ValidateTrials();
        ValidateEpochs();
        ValidateBins(config.With(this), Math.Max(Limits.Bins, inForce is null ? 0 : config.With(inForce).Bins()));
        config.Grain?.Check(config.With(this));
        if (Shrinkage is not (null or (>= 0 and <= 1)))
        {
            throw Refuse.Invalid($"analysis.shrinkage is {Shrinkage}, but must be from 0 to 1.");
        }

        if (Populations.Count > Limits.Populations)
        {
            throw Refuse.OverLimit(
                $"analysis.populations has {Populations.Count} entries, and the "
                    + $"limit is {Limits.Populations}. Remove some."
            );
        }

        if (!(Precision.Value is > 0 and < 1e9))
        {
            throw Refuse.Invalid($"analysis.precision is {Precision}, but must be above 0.");
        }

        if (StopWhen.Length > 0 && !(Stop.IsRule(StopWhen) && GivesAnswer() && Intervals))
        {
            throw Refuse.Invalid(
                $"analysis.stop_when is '{Names.Excerpt(StopWhen)}', but must be sign or a precision such as 5%, "
                    + $"and needs the decoder and intervals."
            );
        }

        if (SelfCheck && !GivesAnswer())
        {
            throw Refuse.Invalid($"analysis.self_check is a check of the answer, and needs the decoder.");
        }

        ValidateRepeats(config);
        ValidateUnits(Units, "analysis.units");
        ValidateUnits(ExcludedUnits, "analysis.excluded_units");
        Names.CheckDistinct(Populations.Select(population => population.Name), "analysis.populations.name");
        foreach (var population in Populations)
        {
            ValidateUnits(population.Units, $"analysis.populations.units of '{population.Name}'");
            if (population.Units.Count == 0)
            {
                throw Refuse.Invalid(
                    $"analysis.populations.units of '{population.Name}' is empty. Name at least one unit."
                );
            }
        }
    }

    private static void ValidateUnits(IReadOnlyList<string> units, string field)
    {
        if (units.Count > Limits.Units)
        {
            throw Refuse.OverLimit($"{field} has {units.Count} entries, and the limit is {Limits.Units}.");
        }

        foreach (var unit in units)
        {
            Names.Check(unit, $"A name in {field}");
        }
    }

    private void ValidateTrials()
    {
        var longest = Limits.LongestDuration.Nanoseconds;
        if (
            Window is var (start, end)
            && !(-longest <= start.Nanoseconds && start.Nanoseconds < end.Nanoseconds && end.Nanoseconds <= longest)
        )
        {
            throw Refuse.Invalid(
                $"analysis.window is {Window}, but must end after it starts, within 24 hours of the onset."
            );
        }

        if (Counts && !GivesAnswer())
        {
            throw Refuse.Invalid(
                $"analysis.response is counts, which only the decoder takes. Add it to analysis.methods."
            );
        }

        if (Discriminations.Count > Limits.Discriminations)
        {
            throw Refuse.OverLimit(
                $"analysis.discriminations has {Discriminations.Count} pairs, and "
                    + $"the limit is {Limits.Discriminations}. Remove some."
            );
        }

        foreach (var name in Discriminations.SelectMany(pair => new[] { pair.First, pair.Second }))
        {
            Names.Check(name, "A name in analysis.discriminations");
        }
    }

    private void ValidateEpochs()
    {
        if (Epochs.Count > Limits.Epochs)
        {
            throw Refuse.OverLimit(
                $"analysis.epochs has {Epochs.Count} entries, and the limit is {Limits.Epochs}. Remove some."
            );
        }

        if (Epochs.Count > 0 && !GivesAnswer())
        {
            throw Refuse.Invalid($"analysis.epochs are compared by the decoder. Add it to analysis.methods.");
        }

        Names.CheckDistinct(Epochs.Select(epoch => epoch.Name), "analysis.epochs");
        foreach (var epoch in Epochs)
        {
            epoch.Validate();
        }
    }

    private void ValidateCorrections(ExperimentConfig config)
    {
        HashSet<string> uncorrected = ["", .. config.Stimuli.Select(stimulus => stimulus.Name)];
        var longest = Limits.LongestDuration.Nanoseconds;
        foreach (var (name, duration, shift) in Corrections)
        {
            if (!uncorrected.Remove(name))
            {
                var known = Names.List(config.Stimuli.Select(stimulus => stimulus.Name));
                throw Refuse.Invalid(
                    $"analysis.corrections names '{Names.Excerpt(name)}' twice, or it "
                        + $"is not one of the stimuli, which are {known}."
                );
            }

            if (duration?.Nanoseconds > longest || shift.Nanoseconds > longest || shift.Nanoseconds < -longest)
            {
                throw Refuse.Invalid(
                    $"analysis.corrections has a duration or a shift of more than 24 hours. Check its unit."
                );
            }
        }
    }

    private void ValidateRepeats(ExperimentConfig config)
    {
        if (LastRepeats is < 0 or 1)
        {
            throw Refuse.Invalid(
                $"analysis.last_repeats is {LastRepeats}, but an estimate needs at least 2. Give 0 for all repeats."
            );
        }

        HashSet<string> stimuli = ["", .. config.Stimuli.Select(stimulus => stimulus.Name)];
        foreach (var repeat in ExcludedRepeats)
        {
            if (repeat.Number is < 1 or > Limits.RepeatsPerStimulus)
            {
                throw Refuse.Invalid(
                    $"analysis.excluded_repeats has the number {repeat.Number}. "
                        + $"Repeats count from 1 to {Limits.RepeatsPerStimulus}."
                );
            }

            if (!stimuli.Contains(repeat.Stimulus))
            {
                throw Refuse.Invalid(
                    $"analysis.excluded_repeats names the stimulus '{Names.Excerpt(repeat.Stimulus)}', "
                        + $"but the stimuli are {Names.List(stimuli.Skip(1))}."
                );
            }
        }
    }

    private void ValidateBins(ExperimentConfig config, long mostBins)
    {
        if (Bin.Nanoseconds <= 0 || Bin.Seconds * config.ClockRate < 0.999)
        {
            throw Refuse.Invalid(
                $"analysis.{(Window is null ? "bin_width" : "window")} is {Bin}, but must be at least one tick of the "
                    + $"clock. 10ms to 20ms is usual."
            );
        }

        if (config.Kinds().FirstOrDefault(stimulus => stimulus.Duration.Nanoseconds < Bin.Nanoseconds) is { } brief)
        {
            throw Refuse.Invalid(
                $"config.stimuli.duration of '{brief.Name}' is {brief.Duration}, which is shorter than "
                    + $"analysis.bin_width ({Bin}). A stimulus needs at least one whole bin."
            );
        }

        var longestHistory = Math.Min(
            Limits.History,
            config.Kinds().Min(stimulus => stimulus.Duration.Nanoseconds / Bin.Nanoseconds)
        );
        if (History < 1 || History > longestHistory)
        {
            throw Refuse.Invalid($"analysis.history is {History}, but must be from 1 to {longestHistory} bins here.");
        }

        if (config.Bins() is var bins && bins > mostBins)
        {
            throw Refuse.OverLimit(
                $"analysis.bin_width of {Bin} cuts the stimuli into {bins} bins, and the "
                    + $"limit is {Limits.Bins}. Use wider bins or shorter durations."
            );
        }
    }
}

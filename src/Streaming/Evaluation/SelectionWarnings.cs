using NoiseSynergy.Estimators;
using NoiseSynergy.Estimators.Direct;
using NoiseSynergy.Estimators.Inference;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Streaming.Evaluation;

/// <summary>Says where an estimate is not of what the user asked for.</summary>
internal static class SelectionWarnings
{
    // Beyond this share, counting several spikes as one loses a material part of the information.
    private const double CrowdedShare = 0.2;

    private const string FewStimulusValues = "few_stimulus_values";

    public static IEnumerable<Warning> Of(Selection selection, PopulationEstimate estimate, Analysis analysis)
    {
        var (config, data) = (selection.Source.SetUp, selection.Source.Data);

        // They are numbered among the units that there were, to which later repeats may have added.
        if (
            estimate.Estimate.Duplicates is [_, ..] duplicates
            && estimate.Estimate.Units + duplicates.Count == selection.Units.Count * selection.History
        )
        {
            var pairs = duplicates
                .Take(5)
                .Select(pair => $"'{selection.NameOf(pair.LeftOut)}' like '{selection.NameOf(pair.Kept)}'");
            yield return Warning.Of(
                "duplicate_units",
                $"{duplicates.Count} units fire exactly like another and are left out: "
                    + $"{string.Join(", ", pairs)}. Check the spike sorting."
            ) with
            {
                Units =
                [
                    .. duplicates
                        .SelectMany(pair => new[] { pair.Kept, pair.LeftOut })
                        .Distinct()
                        .Select(selection.NameOf),
                ],
            };
        }

        if (estimate.MultiSpikeShare > CrowdedShare && !selection.HasCounts)
        {
            var narrower =
                config.Grain?.IsFinerThan(data.BinWidth) == false ? "" : $", or use bins narrower than {data.BinWidth}";
            yield return Warning.Of(
                "wide_bins",
                $"{100 * estimate.MultiSpikeShare:0}% of the bins in which a unit fired hold several of "
                    + $"its spikes, which count as one. Give --response counts{narrower}."
            );
        }

        if (
            selection.HasCounts
            && MethodTable.All.In(analysis.Methods & ~new Analysis().Methods).ToArray() is [_, ..] binary
        )
        {
            yield return Warning.Of(
                Warning.BinaryOnly,
                $"These methods are defined for responses of 0 or 1, and give nothing for counts: "
                    + $"{Names.List(binary.Select(MethodTable.Name))}. Give --response binary for them."
            );
        }
        else if (analysis.Methods.HasFlag(Methods.Direct) && estimate.Estimate.Units > DirectEstimator.MostUnits)
        {
            yield return Warning.Of(
                "direct_too_large",
                $"The direct method takes at most {DirectEstimator.MostUnits} units, not "
                    + $"{estimate.Estimate.Units}. Select fewer, or define a population."
            );
        }

        var bins = estimate.Estimate.Bins;
        if (estimate.Estimate.Answer is { NearCeiling: true } answer)
        {
            yield return NearCeiling(answer, estimate);
        }
        else if (
            !analysis.GivesAnswer()
            && estimate.Estimate is { Verdict: not Verdict.TooFewRepeats, Lead.Information.Value: var information }
            && information > Math.Log2(bins) + 0.05
        )
        {
            yield return Warning.Of(
                FewStimulusValues,
                $"The information exceeds the {Math.Log2(bins):0.#} bits that telling these {bins} bins apart "
                    + $"could be worth. It stands for stimuli of this kind, not for this set, and chance "
                    + $"correlations between so few bins affect both values. A longer stimulus or fewer units is "
                    + $"safer."
            );
        }

        var started = selection.Stimuli.Any(stimulus => stimulus.Repeats.Count > 0);
        if (started && analysis.NamedUnits().Except(data.Units.Select(unit => unit.Name)).ToArray() is [_, ..] unknown)
        {
            yield return Warning.Of(
                "unknown_units",
                $"The analysis names units that have not appeared: {Names.List(unknown)}. Check their spelling."
            ) with
            {
                Units = unknown,
            };
        }

        if (
            config
                .Stimuli.Select(stimulus => stimulus.Name)
                .Except(selection.Stimuli.Select(stimulus => stimulus.Stimulus))
                .ToArray()
            is [_, ..] waiting
        )
        {
            yield return Warning.Of(
                "stimuli_not_pooled",
                $"The pooled estimate leaves out stimuli with too few repeats: {Names.List(waiting)}."
            );
        }
    }

    public static Warning NearCeiling(Answer answer, PopulationEstimate of)
    {
        // The estimator counts each bin of a unit's history as a unit.
        var group = Math.Max(1, answer.SmallerGroup / of.History);
        var groups = group == 1 ? "Single units" : FormattableString.Invariant($"Groups of about {group} units");
        var remedy =
            group < of.Estimate.Units / of.History ? $"{groups} (--population or --units) or a longer stimulus"
            : of.History > 1 ? "A shorter --history or a longer stimulus"
            : "A longer stimulus";
        return Warning.Of(
            FewStimulusValues,
            $"The information is near its ceiling of {answer.Ceiling:0.#} bits, which is log2 of the "
                + $"{of.Estimate.Bins} stimulus values, so the noise synergy is squeezed towards zero. "
                + $"{remedy} would tell more."
        );
    }
}

using System.Collections.Concurrent;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Streaming.Evaluation;

/// <summary>One input, and what is wanted of it. Whoever first needs that works it out, never ingest.</summary>
/// <param name="input">The data and the settings.</param>
/// <param name="order">Higher for a later input.</param>
/// <param name="extent">What is not left out.</param>
internal sealed class Plan(EvaluationInput input, long order, Extent extent = Extent.All)
{
    private readonly Lazy<WantedResults> wanted = new(() => new(input, extent));
    private readonly ConcurrentDictionary<Analysis, WantedResults> underOthers = new(
        ReferenceEqualityComparer.Instance
    );

    public EvaluationInput Input => input;

    public long Order => order;

    public Analysis Analysis => input.Config.Analysis;

    public WantedResults Wanted => wanted.Value;

    /// <summary>Whether a key's result under an earlier plan is this plan's too.</summary>
    public bool Shares(Key key, Plan earlier) =>
        earlier == this || (Analysis.BinsLike(earlier.Analysis) && Wanted[key] == earlier.Wanted[key]);

    /// <summary>Whether it differs by its data at most, because no setting that it depends on has changed.</summary>
    public bool SharesSettings(Key key, Plan earlier)
    {
        WantedResults Under(Analysis other) =>
            new(input with { Config = input.Config with { Analysis = other } }, extent);
        return ReferenceEquals(Analysis, earlier.Analysis)
            || (
                Analysis.BinsLike(earlier.Analysis)
                && Wanted[key] == underOthers.GetOrAdd(earlier.Analysis, Under).GetValueOrDefault(key)
            );
    }

    /// <summary>
    /// One of a few repeats less is worth finishing, or under fast repeats none would ever be. So is a refit of the
    /// final data, which may be making the very fit that is wanted.
    /// </summary>
    public bool HasUseFor(Key key, Plan earlier) =>
        !input.Rebinning
        && Wanted.ContainsKey(key)
        && (
            Shares(key, earlier)
            || (!input.Finished && SharesSettings(key, earlier))
            || (
                earlier.Wanted[key] is Refit refit
                && Analysis.BinsLike(earlier.Analysis)
                && refit.Afresh with { Seed = refit.Seed } == Wanted[key]
            )
        );
}

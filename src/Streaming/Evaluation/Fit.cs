using NoiseSynergy.Estimators;
using NoiseSynergy.Estimators.Diagnostics;
using NoiseSynergy.Estimators.Inference;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Streaming.Evaluation;

/// <summary>One run of the estimators. Rows, epochs and trend points that have the same data share it.</summary>
internal sealed record Fit(Selection Of, EstimatorOptions Options) : Node<PopulationEstimate>
{
    public Selection Of { get; } = Of.Bare;

    public EstimatorOptions Options { get; } =
        Options with
        {
            Shrinkage = (Options.Methods & (Methods.Resummed | Methods.Paper)) != 0 ? Options.Shrinkage : null,
        };

    public override long Bytes => Of.WorkingBytes + (Options.Methods.HasFlag(Methods.Decoder) ? Of.DecodingBytes : 0);

    /// <summary>It holds on to its decoder, for later repeats to go on from.</summary>
    public bool KeepsDecoder { get; init; }

    public bool GoesOnFrom(Fit before) => Options == before.Options && Of.GoesOnFrom(before.Of);

    public PopulationEstimate Compute(Computation computation, CarriedAnswer? earlier)
    {
        var (estimate, answer) = Estimator.GoingOn(Of.ToResponses(), Options, earlier, computation.Workers);
        computation.Keep(KeepsDecoder && answer is not null ? new CarriedFit.Start(this, answer) : null);
        return Of.Described(estimate);
    }

    protected override PopulationEstimate Compute(Computation computation) => Compute(computation, earlier: null);
}

/// <summary>A fit that goes on from the last, where it can. A final update has none.</summary>
/// <param name="Afresh">What it stands for.</param>
internal sealed record Refit(Fit Afresh) : Node<PopulationEstimate>
{
    public override long Bytes => Afresh.Bytes;

    protected override PopulationEstimate Compute(Computation computation)
    {
        var earlier = computation.Earlier<CarriedFit.Start>(kept => Afresh.GoesOnFrom(kept.Fit))?.Answer;
        if (earlier?.Suffices(Afresh.Of.Samples) == true)
        {
            return Afresh.Compute(computation, earlier);
        }

        var fresh = computation.ResultOf(Afresh);
        computation.Keep(fresh.Kept);
        return (PopulationEstimate)fresh.Value!;
    }
}

/// <summary>It takes several fits, so while an experiment runs it is made again only when the repeats double.</summary>
internal sealed record SelfChecking(Selection Of) : Node<SelfCheck>
{
    public override long Bytes => 2 * (Of.WorkingBytes + Of.DecodingBytes);

    public static SelfChecking For(Selection of, bool finished)
    {
        var doublings = int.Log2(of.Scarcest.Repeats.Count / VerdictRules.FewestRepeats);
        return new((finished ? of : of.Between(0, VerdictRules.FewestRepeats << doublings)).Bare);
    }

    protected override SelfCheck Compute(Computation computation) =>
        SelfChecker.Of(Of.ToResponses(), computation.Workers);
}

/// <summary>
/// An answer with the other methods. No method's values depend on which others run, so this is what one run of them
/// all would give.
/// </summary>
internal sealed record Checked(Node<PopulationEstimate> Answer, Fit Others, bool HeadlineOnly)
    : Node<PopulationEstimate>
{
    protected override PopulationEstimate Compute(Computation computation)
    {
        var own = computation.Read(Answer);
        if (HeadlineOnly && own.Estimate.Answer is not null)
        {
            return own;
        }

        var added = computation.Read(Others).Estimate;
        var terms = own.Estimate with
        {
            DirectPlugIn = added.DirectPlugIn,
            Paper = added.Paper,
            SmallBin = added.SmallBin,
        };
        var measuring = MethodTable.Measuring.In(Others.Options.Methods);
        return own with { Estimate = measuring.Aggregate(terms, (all, each) => each.Write(all, each.Read(added))) };
    }
}

using NoiseSynergy.Estimators;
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

    public bool GoesOnFrom(Fit before) => Options == before.Options && Of.GoesOnFrom(before.Of);

    protected override PopulationEstimate Compute(Computation computation)
    {
        var estimate = Estimator.Estimate(Of.ToResponses(), Options, computation.Workers);
        computation.Keep(estimate.CarryOn is { } decoder ? new CarriedFit.Start(this, decoder) : null);
        return Of.Described(estimate with { CarryOn = null });
    }
}

/// <summary>
/// An answer with the other methods. No method's values depend on which others run, so this is what one run of them
/// all would give.
/// </summary>
internal sealed record Checked(Fit Answer, Fit Others, bool HeadlineOnly) : Node<PopulationEstimate>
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

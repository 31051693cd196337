using System.Runtime.CompilerServices;
using NoiseSynergy.Estimators.Numerics;

namespace NoiseSynergy.Estimators.Decoding;

/// <summary>
/// Units whose log-odds in each bin are a field. These are independent given the bin, and those of a derived class act
/// on each other. Either way the probability of a response is exact.
/// </summary>
internal class Network : IGenerator
{
    /// <param name="fields">[unit][bin], in log-odds.</param>
    /// <param name="law">How a unit responds to them.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Network(FloatRows fields, FiringLaw law)
    {
        (Fields, Law, Silence) = (fields, law, new float[fields.Stride]);
        var silence = FloatRows.Vectors(Silence);
        for (var unit = 0; unit < fields.Rows; unit++)
        {
            var row = FloatRows.Vectors(fields[unit]);
            for (var v = 0; v < row.Length; v++)
            {
                silence[v] += law.Silence(row[v]);
            }
        }
    }

    public FloatRows Fields { get; }

    public FiringLaw Law { get; }

    /// <summary>For each bin, ln of the probability that no unit fires.</summary>
    public float[] Silence { get; }

    /// <summary>[unit][bin]: the mean response to the field alone.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public FloatRows Rates()
    {
        var means = Fields.Copy();
        foreach (ref var vector in FloatRows.Vectors(means.All))
        {
            vector = Law.Rate(vector);
        }

        return means;
    }

    public virtual Network SelectBins(int[] bins) => new(Fields.SelectColumns(bins), Law);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public virtual void LogOdds(Response fired, Span<float> row) =>
        Fields.SumRows(row, Silence, fired.Sizes, fired.Units);

    public virtual double LogLikelihood(Response fired, int bin)
    {
        double sum = Silence[bin];
        for (var i = 0; i < fired.Length; i++)
        {
            sum += fired.Sizes[i] * Fields[fired.Units[i]][bin];
        }

        return sum;
    }

    public virtual void Draw(int bin, ref SplitMix random, Span<int> responses)
    {
        for (var unit = 0; unit < responses.Length; unit++)
        {
            responses[unit] = Law.Draw(Fields[unit][bin], ref random);
        }
    }

    public virtual IEnumerable<(double Weight, float[] LogOdds)> Conditions(int bin, SplitMix random) =>
        [(1, [.. Enumerable.Range(0, Fields.Rows).Select(unit => Fields[unit][bin])])];
}

/// <summary>How units act on each other, apart from their fields.</summary>
internal interface IWiring
{
    /// <summary>
    /// The networks that some trials support: given a way to choose fields from their posterior, one.
    /// </summary>
    /// <param name="trials">What to fit the fields to.</param>
    /// <param name="rates">Of those trials.</param>
    /// <param name="workers">Where to fit.</param>
    Func<Func<RateModel, FloatRows>, Network> Fit(Trials trials, RateModel rates, Workers workers);
}

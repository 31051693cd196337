using NoiseSynergy.Estimators.Numerics;
using static NoiseSynergy.Estimators.Decoding.DecoderSettings;

namespace NoiseSynergy.Estimators.Decoding;

/// <summary>
/// Couplings, synchrony, hidden states or none: whichever makes held-out responses the most likely. Never two, since
/// each has its own draw of the fields, and a mean of two draws would score too high on the data that they came from.
/// </summary>
/// <param name="Draw">Which draw of the fields it was learnt for.</param>
/// <param name="Wiring">Null unless one is the choice.</param>
/// <param name="States">The same.</param>
/// <param name="Features">Of the bins, by their fields.</param>
/// <param name="Dependence">How much likelier than independent units it makes a held-out response, in nats.</param>
internal sealed record NoiseModel(
    int Draw,
    IWiring? Wiring,
    HiddenStates? States,
    BinFeatures Features,
    double Dependence
)
{
    public static (NoiseModel Model, Drawn Drawn) Fit(
        Split split,
        Trials all,
        RateModel rates,
        Parts parts,
        Workers workers
    )
    {
        FloatRows Draw(RateModel fields) => fields.Draw(split.Number, workers);
        var independent = new Network(Draw(rates), all.Law);
        var plain = independent.LogLikelihood(split.HeldOut, workers);
        double Gain(IGenerator model) => (model.LogLikelihood(split.HeldOut, workers) - plain) / split.HeldOut.Count;

        IWiring?[] wirings =
        [
            parts.HasFlag(Parts.Couplings) ? Couplings.Find(split.Training, split.Noise, workers) : null,
            parts.HasFlag(Parts.Synchrony) ? Synchrony.Find(split.Noise) : null,
        ];
        var best = (
            from wiring in wirings.OfType<IWiring>()
            let network = wiring.Fit(all, rates, workers)(Draw)
            select (Wiring: (IWiring?)wiring, Network: network, Gain: Gain(network))
        )
            .Prepend((Wiring: null, Network: independent, Gain: 0.0))
            .MaxBy(each => each.Gain);

        var features = new BinFeatures(independent, split.Noise, workers);
        var regressors = new StateRegressors(independent, features.Of(independent));
        var states = parts.HasFlag(Parts.HiddenStates)
            ? HiddenStates.Fit(split, regressors, early => Gain(early) > PromisingShare * best.Gain, workers)
            : null;
        if (states?.For(regressors, workers) is { } mixture && Gain(mixture) is var gain && gain > best.Gain)
        {
            return (new(split.Number, null, states, features, gain), new(independent, independent, mixture));
        }

        features = best.Wiring is null ? features : new(best.Network, split.Noise, workers);
        return (new(split.Number, best.Wiring, null, features, best.Gain), new(independent, best.Network, null));
    }

    /// <summary>With more repeats. The draw takes the same random numbers, so what was learnt for it holds.</summary>
    public Drawn For(Trials all, RateModel rates, Workers workers)
    {
        var independent = new Network(rates.Draw(Draw, workers), all.Law);
        return new(
            independent,
            Wiring?.Fit(all, rates, workers)(fields => fields.Draw(Draw, workers)) ?? independent,
            States?.For(new(independent, Features.Of(independent)), workers)
        );
    }
}

/// <summary>A <see cref="NoiseModel"/> with its draw of the fields.</summary>
/// <param name="Independent">The units without their correlations.</param>
/// <param name="Network">With their wiring, if the model has any.</param>
/// <param name="States">Null unless the model has them.</param>
internal sealed record Drawn(Network Independent, Network Network, Mixture? States);

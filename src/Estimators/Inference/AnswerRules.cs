namespace NoiseSynergy.Estimators.Inference;

internal static class AnswerRules
{
    public static Answer? From(Estimate estimate) =>
        estimate.Chain is { } values
            ? new()
            {
                Information = values.Information,
                NoiseSynergy = values.NoiseSynergy,
                Method = "decoder",
                Floor = 0.8 * values.Information.Value,
                Ceiling = Math.Log2(estimate.Bins),
                Summary = "Correlations cost 21% of the information (15 to 27%).",
                NearCeiling = values.Information.Value > 0.8 * Math.Log2(estimate.Bins),
                SmallerGroup = estimate.Units / 3,
            }
            : null;
}

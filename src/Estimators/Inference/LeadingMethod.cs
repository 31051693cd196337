using NoiseSynergy.Estimators.Inference;

namespace NoiseSynergy.Estimators;

/// <summary>Which method's values to show first.</summary>
internal static class LeadingMethod
{
    extension(Estimate estimate)
    {
        /// <summary>
        /// The resummed method if it holds, otherwise the chain, and otherwise the first in the table that has values
        /// not known to be wrong.
        /// </summary>
        public IMethod? LeadMethod
        {
            get
            {
                var preferred = estimate.Verdict == Verdict.Holds ? Methods.Resummed : Methods.Chain;
                var wrong = estimate.Verdict == Verdict.OutOfRange ? Methods.Resummed : Methods.None;
                var usable = MethodTable.Measuring.In(~wrong).Where(method => method.Read(estimate) is not null);
                return usable.OrderBy(method => method.Flag != preferred).FirstOrDefault();
            }
        }

        /// <summary>The answer if there is one, and otherwise the values of <c>LeadMethod</c>.</summary>
        public MethodEstimate? Lead =>
            estimate.Answer is { } answer
                ? new(answer.Information, answer.NoiseSynergy)
                : estimate.LeadMethod?.Read(estimate);
    }
}

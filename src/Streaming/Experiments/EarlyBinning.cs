using System.Diagnostics.CodeAnalysis;
using NoiseSynergy.Streaming.Admission;
using NoiseSynergy.Streaming.Binning;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Streaming.Experiments;

/// <summary>
/// Bins a journal while it is being opened, which saves reading it again unless the way of binning changes in it.
/// </summary>
internal sealed class EarlyBinning(MemoryBudget budget) : IDisposable
{
    private Analysis? binnedFor;
    private BudgetedBinning? binning;

    /// <summary>Takes over each batch, with the configuration that was in force for it.</summary>
    public void Add(AdmittedBatch batch, ExperimentConfig config)
    {
        if (binnedFor is null)
        {
            // Late onsets are taken by announcing them first, so all must be known.
            binnedFor = config.Analysis;
            binning = binnedFor.TakeLateOnsets ? null : new(DataFlow.Bin, config, budget);
        }

        if (!Suits(config))
        {
            batch.Units.GiveBack();
            return;
        }

        try
        {
            binning.Add(batch);
        }
        catch (Exception error)
        {
            binning.Suspend(error);
        }
    }

    /// <summary>Hands the bins over, if they are those of the final configuration.</summary>
    public BudgetedBinning? Take(ExperimentConfig config)
    {
        var taken = Suits(config) ? binning : null;
        binning = null;
        return taken;
    }

    public void Dispose()
    {
        binning?.Dispose();
        binning = null;
    }

    [MemberNotNullWhen(true, nameof(binning))]
    private bool Suits(ExperimentConfig config)
    {
        if (binnedFor?.BinsLike(config.Analysis) == false)
        {
            Dispose();
        }

        return binning is not null;
    }
}

using NoiseSynergy.Estimators;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Streaming.Evaluation;

/// <summary>How much of an update anyone will see.</summary>
internal enum Extent
{
    All,

    /// <summary>Not the trend or the sliding windows.</summary>
    NoCurves,

    /// <summary>Nor the chain, wherever there is an answer.</summary>
    Headline,
}

/// <summary>The node for each result that an input calls for, in the order of computing and showing.</summary>
internal sealed class WantedResults : OrderedDictionary<Key, Node>
{
    // All that the answer and the verdict rest on.
    private const Methods ForAnswer = Methods.Resummed | Methods.Decoder;

    private readonly Analysis analysis;

    public WantedResults(EvaluationInput input, Extent extent)
    {
        analysis = input.Config.Analysis;
        try
        {
            var usable = SelectedRepeats.Usable(input);
            var rows =
                from selection in Selection.All(input, usable)
                group selection by selection.Population into population
                from row in population.Index()
                select (new Key(Kind.Answer, population.Key, row.Index == 0 ? "" : row.Item.Stimulus), row.Item);
            Rows = [.. rows];
            AddAll(input, usable, extent);
            MostBytes = Values.Max(node => (long?)node.Bytes) ?? 0;
        }
        catch (Exception error)
        {
            Clear();
            Fault = error;
        }
    }

    /// <summary>One for each estimate of an update, with the key of its answer.</summary>
    public (Key Key, Selection Of)[] Rows { get; } = [];

    /// <summary>Why there are none.</summary>
    public Exception? Fault { get; }

    public long MostBytes { get; }

    private IEnumerable<Selection> Populations => Rows.Where(row => row.Key.Part.Length == 0).Select(row => row.Of);

    // The warnings come ahead of the answer, so that it is never shown without what may make it misleading.
    private void AddAll(EvaluationInput input, SelectedRepeats[] usable, Extent extent)
    {
        var (asked, answers) = (analysis.ToEstimatorOptions(), analysis.GivesAnswer());
        var (own, others) = answers ? (asked.Methods & ForAnswer, asked.Methods & ~ForAnswer) : (asked.Methods, 0);
        var quick = asked with { Methods = asked.Methods & Methods.Resummed, Intervals = false };

        // With nothing else asked for, the quick estimate is the last, and a finished experiment's is made afresh.
        var goesOn = analysis.LastRepeats == 0 && !(asked == quick && input.Finished);
        Node<PopulationEstimate> Quick(Selection of) =>
            goesOn ? RunningEstimate.WhereItPays(new(of, quick), input.Finished) : new Fit(of, quick);
        Fit Fitted(Selection of) => new(of, asked with { Methods = own }) { KeepsDecoder = answers };
        Node<PopulationEstimate> Answer(Selection of) =>
            asked == quick ? Quick(of)
            : answers && !input.Finished ? new Refit(Fitted(of))
            : Fitted(of);
        Node<PopulationEstimate> Checks(Selection of) =>
            others == 0
                ? Answer(of)
                : new Checked(Answer(of), new(of, asked with { Methods = others }), extent == Extent.Headline);

        ForRows(Kind.Quick, Quick);
        ForRows(Kind.Carried, of => answers && !input.Finished ? new CarriedFit(Fitted(of), Quick(of)) : null);
        foreach (var first in Populations.Take(1))
        {
            Want(new(Kind.Warnings), new RecordingFaults(first));
            Want(new(Kind.Warnings, Number: 1), new StateChanges(first, analysis.Epochs.Count > 0));
            Want(new(Kind.Units), new UnitSummaries(first.Bare));
            Want(new(Kind.Timing), new Timings(first));
            Want(new(Kind.Tuning), new TuningCurves(first));
        }

        ForPopulations(Kind.Discriminations, analysis.Discriminations, (of, pair) =>
            new Discriminability(of, pair, analysis.Intervals)
        );
        ForRows(Kind.Answer, Answer);
        AddEpochs(EpochRepeats.All(input, usable));
        ForRows(Kind.Checks, Checks);
        ForRows(Kind.Trend, of => extent == Extent.All ? new Trend(of.Bare, Checks(of), asked) : null);
        foreach (var (key, of) in Rows.Where(row => analysis.SelfCheck && row.Key.Part.Length == 0))
        {
            Want(key with { Kind = Kind.SelfCheck }, SelfChecking.For(of, input.Finished));
        }
    }

    private void Want(Key key, Node node) => Add(key, node with { Seed = analysis.Seed });

    // Each is compared with the first, and then with the one before it.
    private void AddEpochs(SelectedRepeats[][] repeats)
    {
        var (names, pairs) = (
            analysis.Epochs.Select(epoch => epoch.Name).ToList(),
            new ValueList<StimulusPair>(analysis.Discriminations)
        );
        var compared = names.Skip(1).Select(later => (names[0], later)).Concat(names.Zip(names.Skip(1)).Skip(1));
        Side In(Selection population, string epoch) => new(epoch, population.Over(repeats[names.IndexOf(epoch)]));
        ForPopulations(Kind.Epochs, names, (of, epoch) => new SideEstimate(In(of, epoch), pairs, analysis.Intervals));
        ForPopulations(Kind.Comparisons, compared, (of, two) =>
            new Contrast(In(of, two.Item1), In(of, two.Item2), pairs, analysis.Intervals, analysis.RateMatched)
        );
    }

    private void ForRows(Kind kind, Func<Selection, Node?> make)
    {
        foreach (var (key, of) in Rows)
        {
            if (make(of) is { } node)
            {
                Want(key with { Kind = kind }, node);
            }
        }
    }

    private void ForPopulations<T>(Kind kind, IEnumerable<T> parts, Func<Selection, T, Node> make)
    {
        foreach (var (of, (number, part)) in from of in Populations from part in parts.Index() select (of, part))
        {
            Want(new(kind, of.Population, $"{part}", number), make(of, part));
        }
    }
}

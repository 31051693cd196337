using System.Collections.Concurrent;
using NoiseSynergy.Estimators;
using NoiseSynergy.Estimators.Numerics;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Streaming.Evaluation;

/// <summary>A kind of result.</summary>
/// <param name="Name">As updates and metrics call it.</param>
/// <param name="What">As a warning calls it.</param>
/// <param name="Urgency">An urgent kind only stands in for another, and no one waits for it.</param>
internal sealed record Kind(string Name, string What, Urgency Urgency = Urgency.None)
{
    public static readonly Kind Quick = new("quick", "The estimates", Urgency.Most),
        Carried = new("carried", "The answer", Urgency.Some),
        Warnings = new("warnings", "The checks of the recording"),
        Units = new("units", "The single units"),
        Timing = new("timing", "The timing"),
        Discriminations = new("discriminations", "The discrimination"),
        Tuning = new("tuning", "The tuning"),
        Answer = new("answer", "The answer"),
        Epochs = new("epochs", "The epochs"),
        Comparisons = new("comparisons", "The comparison of epochs"),
        Checks = new("checks", "The checks of these estimates"),
        Trend = new("trend", "The trend");
}

/// <summary>A result's place in an update, which stays the same as repeats come and settings change.</summary>
/// <param name="Kind">What it is.</param>
/// <param name="Population">Empty for all selected units.</param>
/// <param name="Part">The stimulus, the epoch, the pair or the like. Empty for the whole.</param>
/// <param name="Number">Tells apart those that have the same name.</param>
internal readonly record struct Key(Kind Kind, string Population = "", string Part = "", int Number = 0);

/// <summary>The results that one input calls for. They are worked out by whoever first needs them.</summary>
/// <param name="input">The data and the settings.</param>
/// <param name="order">Higher for a later input.</param>
/// <param name="headlineOnly">Leaves out the chain and the curves wherever there is an answer.</param>
internal sealed class Plan(EvaluationInput input, long order, bool headlineOnly = false)
{
    // All that the answer and the verdict rest on.
    private const Methods ForAnswer = Methods.Resummed | Methods.Decoder;

    private readonly Lazy<Wanted> wanted = new(() => new(input, headlineOnly));
    private readonly ConcurrentDictionary<Analysis, Plan> underOthers = new(ReferenceEqualityComparer.Instance);

    public EvaluationInput Input => input;

    public long Order => order;

    public Analysis Analysis => input.Config.Analysis;

    /// <summary>One for each estimate of an update, with the key of its answer.</summary>
    public IReadOnlyList<(Key Key, Selection Of)> Rows => wanted.Value.Rows;

    /// <summary>In the order in which they are computed and shown.</summary>
    public IReadOnlyDictionary<Key, Node> Nodes => wanted.Value.Nodes;

    /// <summary>Why there are none.</summary>
    public Exception? Fault => wanted.Value.Fault;

    public long MostBytes => wanted.Value.MostBytes;

    /// <summary>Whether a key's result under an earlier plan is this plan's too.</summary>
    public bool Shares(Key key, Plan earlier) =>
        earlier == this
        || (Analysis.BinsLike(earlier.Analysis) && Equals(Nodes.GetValueOrDefault(key), earlier.Nodes[key]));

    /// <summary>Whether it differs by its data at most, because no setting that it depends on has changed.</summary>
    public bool SharesSettings(Key key, Plan earlier)
    {
        Plan Under(Analysis other) =>
            new(input with { Config = input.Config with { Analysis = other } }, order, headlineOnly);
        return ReferenceEquals(Analysis, earlier.Analysis)
            || (
                Analysis.BinsLike(earlier.Analysis)
                && underOthers.GetOrAdd(earlier.Analysis, Under).Nodes.GetValueOrDefault(key)?.Equals(Nodes[key])
                    == true
            );
    }

    /// <summary>One of a few repeats less is worth finishing, or under fast repeats none would ever be.</summary>
    public bool HasUseFor(Key key, Plan earlier) =>
        !input.Rebinning
        && Nodes.ContainsKey(key)
        && (Shares(key, earlier) || (!input.Finished && SharesSettings(key, earlier)));

    private sealed class Wanted
    {
        public Wanted(EvaluationInput input, bool headlineOnly)
        {
            try
            {
                var usable = SelectedRepeats.Usable(input);
                var byPopulation = Selection.All(input, usable).GroupBy(selection => selection.Population);
                Rows =
                [
                    .. byPopulation.SelectMany(rows =>
                        rows.Select((of, row) => (new Key(Kind.Answer, of.Population, row == 0 ? "" : of.Stimulus), of))
                    ),
                ];
                Nodes = Rows.Length == 0 ? [] : new(All(input, usable, headlineOnly).Select(ToPair));
                MostBytes = Nodes.Values.Max(node => (long?)node.Bytes) ?? 0;
            }
            catch (Exception error)
            {
                (Rows, Nodes, Fault) = ([], [], error);
            }
        }

        public (Key Key, Selection Of)[] Rows { get; }

        public OrderedDictionary<Key, Node> Nodes { get; }

        public Exception? Fault { get; }

        public long MostBytes { get; }

        private static KeyValuePair<Key, Node> ToPair((Key Key, Node Node) each) => new(each.Key, each.Node);

        private static IEnumerable<(Key, Node)> OfEpochs(
            EvaluationInput input,
            SelectedRepeats[] usable,
            Selection[] populations
        )
        {
            var (analysis, epochs) = (input.Config.Analysis, EpochRepeats.All(input, usable));
            var (pairs, later) = (
                new ValueList<StimulusPair>(analysis.Discriminations),
                Enumerable.Range(0, epochs.Length).Skip(1)
            );
            Side In(Selection population, int epoch) =>
                new(analysis.Epochs[epoch].Name, population.Over(epochs[epoch]));
            return
            [
                .. from of in populations
                from side in epochs.Select((_, epoch) => In(of, epoch))
                select (
                    new Key(Kind.Epochs, of.Population, side.Name),
                    (Node)new SideEstimate(side, pairs, analysis.Intervals)
                ),
                .. from of in populations
                from pair in later.Select(to => (0, to)).Concat(later.Skip(1).Select(to => (to - 1, to))).Index()
                let contrast = new Contrast(
                    In(of, pair.Item.Item1),
                    In(of, pair.Item.to),
                    pairs,
                    analysis.Intervals,
                    analysis.RateMatched
                )
                select (
                    new Key(Kind.Comparisons, of.Population, $"{contrast.From.Name} to {contrast.To.Name}", pair.Index),
                    (Node)contrast
                ),
            ];
        }

        // The warnings come ahead of the answer, so that it is never shown without what may make it misleading.
        private IEnumerable<(Key, Node)> All(EvaluationInput input, SelectedRepeats[] usable, bool headlineOnly)
        {
            var (analysis, first) = (input.Config.Analysis, Rows[0].Of);
            var (asked, answers) = (analysis.ToEstimatorOptions(), analysis.GivesAnswer());
            var (own, others) = answers ? (asked.Methods & ForAnswer, asked.Methods & ~ForAnswer) : (asked.Methods, 0);

            // With nothing else asked for, the quick estimate is the last, and a finished experiment's is made afresh.
            var quickOnly = asked is { Methods: Methods.Resummed, Intervals: false };
            var quick = asked with { Methods = asked.Methods & Methods.Resummed, Intervals = false };
            Node<PopulationEstimate> Quick(Selection of) =>
                analysis.LastRepeats == 0 && !(quickOnly && input.Finished)
                    ? RunningEstimate.WhereItPays(new(of, quick), input.Finished)
                    : new Fit(of, quick);
            Fit Fitted(Selection of) => new(of, asked with { Methods = own, KeepsDecoder = answers });
            Node<PopulationEstimate> Answer(Selection of) => quickOnly ? Quick(of) : Fitted(of);
            Node<PopulationEstimate> Checks(Selection of) =>
                others == 0 ? Answer(of) : new Checked(Fitted(of), others, headlineOnly);
            IEnumerable<(Key, Node)> EachRow(Kind kind, Func<Selection, Node?> make) =>
                from row in Rows
                let node = make(row.Of)
                where node is not null
                select (row.Key with { Kind = kind }, node);

            Selection[] populations = [.. Rows.Where(row => row.Key.Part.Length == 0).Select(row => row.Of)];
            return
            [
                .. EachRow(Kind.Quick, Quick),
                .. EachRow(Kind.Carried, of =>
                    answers && !input.Finished && of.Bins > 1 ? new CarriedFit(Fitted(of), Quick(of)) : null
                ),
                (new(Kind.Warnings), new RecordingFaults(first)),
                .. analysis.Epochs.Count > 0
                    ? []
                    : new (Key, Node)[] { (new(Kind.Warnings, Number: 1), new StateChanges(first)) },
                (new(Kind.Units), new UnitSummaries(first.Bare)),
                (new(Kind.Timing), new Timings(first)),
                .. from of in populations
                from pair in analysis.Discriminations.Index()
                select (
                    new Key(Kind.Discriminations, of.Population, $"{pair.Item}", pair.Index),
                    (Node)new Discriminability(of, pair.Item, analysis.Intervals)
                ),
                (new(Kind.Tuning), new TuningCurves(first)),
                .. EachRow(Kind.Answer, Answer),
                .. answers ? OfEpochs(input, usable, populations) : [],
                .. EachRow(Kind.Checks, Checks),
                .. EachRow(Kind.Trend, of => new Trend(of.Bare, Checks(of), asked)
                {
                    HeadlineOnly = headlineOnly,
                    Precision = headlineOnly && ReferenceEquals(of, first) ? analysis.Precision : null,
                }),
            ];
        }
    }
}

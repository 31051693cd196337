using NoiseSynergy.Estimators;
using NoiseSynergy.Estimators.Numerics;
using NoiseSynergy.Streaming.Model;
using static NoiseSynergy.Streaming.Model.ResultStatus;

namespace NoiseSynergy.Streaming.Evaluation;

/// <summary>The one place that decides which stored result is shown, and with what status.</summary>
internal sealed class Projection
{
    // The fullest first.
    private static readonly Kind[] OfRow = [Kind.Checks, Kind.Answer, Kind.Carried, Kind.Quick];

    private readonly Plan plan;
    private readonly IReadOnlyDictionary<Key, Entry> entries;
    private readonly Dictionary<Key, ResultStatus> statuses;
    private readonly Analysis? superseded;

    private Projection(Plan plan, IReadOnlyDictionary<Key, Entry> entries, bool withSuperseded)
    {
        (this.plan, this.entries) = (plan, entries);
        statuses = plan.Wanted.Keys.ToDictionary(key => key, StatusOf);
        superseded = withSuperseded ? entries.GetValueOrDefault(new(Kind.Answer))?.Plan.Analysis : null;
    }

    /// <summary>Adds the results to an update that has none. A fault here is a warning too.</summary>
    /// <param name="update">The counters, the settings and the like.</param>
    /// <param name="plan">What is wanted now.</param>
    /// <param name="entries">What the store holds.</param>
    /// <param name="withSuperseded">Whether results of earlier settings stand in for those still to come.</param>
    public static Update AddTo(Update update, Plan plan, IReadOnlyDictionary<Key, Entry> entries, bool withSuperseded)
    {
        try
        {
            return plan.Wanted.Fault is null
                ? new Projection(plan, entries, withSuperseded).AddTo(update)
                : throw plan.Wanted.Fault;
        }
        catch (Exception error)
        {
            return update with { Evaluating = false, Warnings = [.. update.Warnings, Failure(new(Kind.Quick), error)] };
        }
    }

    private static Warning Failure(Key key, Exception error)
    {
        var of = Names.List(new[] { key.Population, key.Part }.Where(name => name.Length > 0));
        return Warning.Of(
            Warning.EvaluationFailed,
            $"{key.Kind.What} could not be computed: {(of.Length > 0 ? $"In {of}: " : "")}{error.Message} "
                + $"Recording goes on, and the next repeat or change brings another try."
        );
    }

    private ResultStatus StatusOf(Key key) =>
        entries.GetValueOrDefault(key) is not { } entry ? Computing
        : entry.Result.Error is not null ? (plan.SharesSettings(key, entry.Plan) ? Failed : Computing)
        : plan.Shares(key, entry.Plan) ? Current
        : plan.SharesSettings(key, entry.Plan) ? Outdated
        : Superseded;

    private Update AddTo(Update update)
    {
        Key[] awaited = [.. plan.Wanted.Keys.Where(key => key.Kind.Urgency == Urgency.None)];

        var settled =
            !plan.Input.Rebinning
            && awaited.All(key => statuses[key] == Current || entries.GetValueOrDefault(key)?.Plan == plan);

        // A stand-in that comes after all else must not change a final update.
        IEnumerable<Key> dated = settled ? awaited : plan.Wanted.Keys;

        // To a client, an earlier checked estimate says that it need wait for nothing but the trend.
        var allIn = awaited.All(key =>
            key.Kind == Kind.Trend || key.Kind == Kind.SelfCheck || statuses[key] is not (Computing or Superseded)
        );
        Warning[] faults = [.. All<Warning[]>(Kind.Warnings).SelectMany(each => each)];
        var causes = string.Join(", and ", faults.Select(fault => fault.Caution).OfType<string>().Distinct());
        var caution = causes.Length > 0 ? $"Caution: {causes}; see the warnings." : null;
        var rows = plan.Wanted.Rows.Select(row => Row(row.Key, row.Of, allIn)?.WithCaution(caution)).ToArray();
        PopulationEstimate[] estimates = rows is [not null, ..] ? [.. rows.OfType<PopulationEstimate>()] : [];
        Soundness.Checked(estimates.Select(each => each.Shown().Forecast));
        return update with
        {
            Estimates = estimates,
            Stop = Stop.Of(
                plan.Analysis.StopWhen,
                estimates.FirstOrDefault()?.Answered() is { Status: not Superseded } answered ? answered : null,
                caution
            ),
            Units = [.. All<UnitSummary[]>(Kind.Units).SelectMany(each => each)],
            Timing = [.. All<Timing[]>(Kind.Timing).SelectMany(each => each)],
            Discriminations = [.. All<Discrimination>(Kind.Discriminations)],
            Tuning = All<Tuning>(Kind.Tuning).SingleOrDefault(),
            Epochs =
            [
                .. All<EpochEstimate>(Kind.Epochs, (epoch, status) =>
                    epoch with
                    {
                        Of = epoch.Of with { Status = status, Estimate = Worded(epoch.Of.Estimate) },
                    }
                ),
            ],
            Comparisons = [.. All<Comparison>(Kind.Comparisons).Select(Worded)],
            Warnings =
            [
                .. update.Warnings,
                .. estimates.Length > 0 ? Warnings(estimates[0], faults) : faults,
                .. Failures(),
            ],
            Statuses = awaited
                .GroupBy(key => key.Kind.Name)
                .ToDictionary(kind => kind.Key, kind => kind.Max(key => statuses[key])),
            Evaluating = !settled,
            Evaluated = dated.Max(key =>
                statuses[key] is Computing or Superseded ? null : (DateTimeOffset?)entries[key].Result.Time
            ),
        };
    }

    // A running experiment is looked at after every repeat, and claims only what holds at all looks together.
    private Estimate Worded(Estimate of) => plan.Input.Finished ? of : of with { Answer = of.Answer?.WhileRunning() };

    private Comparison Worded(Comparison of) =>
        of with
        {
            Summary = plan.Input.Finished ? of.Summary : of.AnytimeSummary ?? of.Summary,
            Forecast = ForecastSentence.Of(of, plan.Analysis.Precision),
        };

    // What is superseded must have the headline's unit of time, since views take it from there.
    private T? Value<T>(Key key)
        where T : class =>
        statuses.GetValueOrDefault(key, Computing) switch
        {
            Current or Outdated => (T?)entries[key].Result.Value,
            Superseded
                when entries[key].Plan.Analysis is var own
                    && (own.Bin, own.History) == (superseded?.Bin, superseded?.History) => (T?)
                entries[key].Result.Value,
            _ => null,
        };

    private IEnumerable<T> All<T>(Kind kind, Func<T, ResultStatus, T>? mark = null)
        where T : class =>
        from key in plan.Wanted.Keys
        where key.Kind == kind
        let value = Value<T>(key)
        where value is not null
        select mark?.Invoke(value, statuses[key]) ?? value;

    // The estimate of the newest data, with the newest that has an answer and the newest that has all checks.
    private PopulationEstimate? Row(Key answer, Selection of, bool allIn)
    {
        var (trend, fitted) = (Value<Curves>(answer with { Kind = Kind.Trend }), statuses[answer]);
        var check = Value<SelfCheck>(answer with { Kind = Kind.SelfCheck });
        PopulationEstimate? Found(Key key) =>
            Value<PopulationEstimate>(key) is not { } own
                ? null
                : own with
                {
                    Estimate = Worded(
                        own.Estimate with
                        {
                            Answer = own.Estimate.Answer is { } bare ? bare with { SelfCheck = check } : null,
                        }
                    ),
                    Population = of.Population,
                    Stimulus = of.Stimulus,
                    Precision = plan.Analysis.Precision,
                    Time = entries[key].Result.Time,
                    IsChecked = key.Kind == Kind.Checks,
                    Trend = key.Kind == Kind.Quick ? [] : trend?.Trend ?? [],
                    Sliding = key.Kind == Kind.Quick ? [] : trend?.Sliding ?? [],
                    Status =
                        statuses[key] != Current || key.Kind.Urgency == Urgency.None ? statuses[key]
                        : key.Kind == Kind.Carried ? CarriedOn
                        : Computing,
                };
        PopulationEstimate[] found =
        [
            .. from key in OfRow.Select(kind => answer with { Kind = kind })
            where fitted != Failed || key.Kind == Kind.Quick
            let own = Found(key)
            where own is not null
            orderby statuses[key] == Current ? long.MaxValue : entries[key].Plan.Order descending
            select own,
        ];
        if (found is not [var newest, ..])
        {
            return null;
        }

        PopulationEstimate? Earlier(Func<PopulationEstimate, bool> has) =>
            !has(newest) && Array.Find(found, new(has)) is { } earlier
                ? earlier with
                {
                    Behind = newest.Estimate.Repeats - earlier.Estimate.Repeats,
                }
                : null;
        return fitted == Failed
            ? newest with
            {
                Status = Failed,
                Estimate = Estimator.Failed(newest.Estimate, entries[answer].Result.Error!),
            }
            : newest with
            {
                LastAnswered = Earlier(each => each.Estimate.Answer is not null),
                LastChecked = allIn || superseded is not null ? Earlier(each => each.IsChecked) : null,
            };
    }

    // Those of the newest estimate, and what only the one that is shown can tell.
    private IEnumerable<Warning> Warnings(PopulationEstimate first, Warning[] faults)
    {
        var shown = first.Shown();
        var said = new[] { first, shown }
            .Where(each => each.Status != Superseded)
            .SelectMany(each => SelectionWarnings.Of(plan.Wanted.Rows[0].Of, each, plan.Analysis));
        return
        [
            .. said.DistinctBy(warning => warning.Code),
            .. faults,
            .. shown.Estimate.Answer?.SelfCheck is { Passed: false, Draws: > 0 }
                ?
                [
                    Warning.Of(
                        "self_check_failed",
                        $"The self-check failed, so the answer may be further off than its intervals say. "
                            + $"The floor still holds."
                    ),
                ]
                : Array.Empty<Warning>(),
            .. DriftWarnings.OfSlowSynergy(shown, faults, plan.Analysis.Epochs.Count > 0),
        ];
    }

    // Each cause once, and one of each kind. A stand-in no longer matters once its answer is in.
    private IEnumerable<Warning> Failures() =>
        plan
            .Wanted.Keys.Where(key =>
                statuses[key] == Failed
                && (key.Kind.Urgency == Urgency.None || statuses[key with { Kind = Kind.Answer }] != Current)
            )
            .Select(key => (Key: key, Error: entries[key].Result.Error!))
            .DistinctBy(failure => failure.Error is RefusedException ? null : failure.Error)
            .DistinctBy(failure => failure.Key.Kind.What)
            .Select(failure => Failure(failure.Key, failure.Error));
}

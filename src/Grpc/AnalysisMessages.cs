using Google.Protobuf.Collections;
using NoiseSynergy.Estimators;
using NoiseSynergy.Estimators.Inference;
using NoiseSynergy.Streaming.Model;
using Riok.Mapperly.Abstractions;
using DurationMessage = Google.Protobuf.WellKnownTypes.Duration;
using FieldMask = Google.Protobuf.WellKnownTypes.FieldMask;

namespace NoiseSynergy.Grpc;

/// <summary>To and from the Analysis message.</summary>
[Mapper(RequiredMappingStrategy = RequiredMappingStrategy.Target)]
internal static partial class AnalysisMessages
{
    private static readonly Dictionary<V1.Method, IMethod> MethodOf = MethodTable.All.ToDictionary(ToMessage);

    public static Analysis FromMessage(this V1.Analysis message)
    {
        static int Whole(uint value) => int.CreateSaturating(value);
        var populations = message.Populations.Select(group => new Population(group.Name, [.. group.Units]));
        var excluded = message.ExcludedRepeats.Select(repeat => new RepeatNumber(
            repeat.Stimulus,
            Whole(repeat.Number)
        ));
        var defaults = new Analysis();
        return new()
        {
            BinWidth = ExperimentMessages.Read(message.BinWidth, "analysis.bin_width") ?? defaults.BinWidth,
            Units = [.. message.Units],
            Populations = [.. populations],
            Shrinkage = message.HasShrinkage ? message.Shrinkage : null,
            ExcludedUnits = [.. message.ExcludedUnits],
            ExcludedRepeats = [.. excluded],
            LastRepeats = Whole(message.LastRepeats),
            History = Math.Max(1, Whole(message.History)),
            Methods = message.Methods.Count > 0 ? message.Methods.Select(FromMessage).Flags() : defaults.Methods,
            Intervals = !message.NoIntervals,
            Corrections = [.. message.Corrections.Select(FromMessage)],
            TakeLateOnsets = message.TakeLateOnsets,
            Counts = Enum.IsDefined(message.Response)
                ? message.Response == V1.Response.Counts
                : throw Refuse.Invalid(
                    $"analysis.response has the value {(int)message.Response}. Use those of the Response enum."
                ),
            Window = message.Window is { } window
                ? new(
                    ExperimentMessages.Read(window.Start, "analysis.window.start") ?? default,
                    ExperimentMessages.Read(window.End, "analysis.window.end") ?? default
                )
                : null,
            Discriminations = [.. message.Discriminations.Select(pair => new StimulusPair(pair.First, pair.Second))],
            Epochs = [.. message.Epochs.Select(FromMessage)],
            RateMatched = message.RateMatched,
            Realign = message.Realign,
            StopWhen = message.StopWhen,
            Seed =
                message.Seed <= int.MaxValue
                    ? (int)message.Seed
                    : throw Refuse.Invalid($"analysis.seed is {message.Seed}, but must be at most {int.MaxValue}."),
            SelfCheck = message.SelfCheck,
            Precision = message.Precision switch
            {
                { HasRelative: true } => new(message.Precision.Relative, Relative: true),
                { HasBitsPerSecond: true } => new(message.Precision.BitsPerSecond, Relative: false),
                _ => defaults.Precision,
            },
        };
    }

    [MapProperty(nameof(Analysis.Intervals), nameof(V1.Analysis.NoIntervals), Use = nameof(Not))]
    [MapProperty(nameof(Analysis.Counts), nameof(V1.Analysis.Response))]
    public static partial V1.Analysis ToMessage(this Analysis analysis);

    /// <summary>The current analysis with the request's fields replaced.</summary>
    public static Analysis ApplyTo(this V1.UpdateAnalysisRequest request, Analysis current)
    {
        // A retry finds its own change made, which is no conflict.
        var changed = Replaced(current, request.Fields, request.Analysis ?? new());
        return
            request.BasedOn is null
            || new[] { changed, Replaced(current, request.Fields, request.BasedOn) }.Any(each =>
                each.ToMessage().Equals(current.ToMessage())
            )
            ? changed
            : throw Refuse.As(Refusal.Conflict, $"The analysis has changed since based_on. Read it again, and retry.");
    }

    private static Analysis Replaced(Analysis current, FieldMask? fields, V1.Analysis wanted)
    {
        if (fields is not { Paths.Count: > 0 })
        {
            return wanted.FromMessage();
        }

        if (fields.Paths.FirstOrDefault(path => V1.Analysis.Descriptor.FindFieldByName(path) is null) is { } unknown)
        {
            string[] known = [.. V1.Analysis.Descriptor.Fields.InDeclarationOrder().Select(field => field.Name)];
            var all = Names.List(known, known.Length);
            throw Refuse.Invalid($"fields has '{Names.Excerpt(unknown)}', but the analysis has only {all}.");
        }

        // Clearing the chosen fields of one and the other fields of the other leaves two halves to merge.
        var (merged, chosen) = (current.ToMessage(), wanted.Clone());
        foreach (var field in V1.Analysis.Descriptor.Fields.InDeclarationOrder())
        {
            field.Accessor.Clear(fields.Paths.Contains(field.Name) ? merged : chosen);
        }

        merged.MergeFrom(chosen);
        return merged.FromMessage();
    }

    public static StimulusCorrection FromMessage(this V1.StimulusCorrection message) =>
        new(
            message.Stimulus,
            ExperimentMessages.Read(message.Duration, "analysis.corrections.duration"),
            ExperimentMessages.Read(message.OnsetShift, "analysis.corrections.onset_shift") ?? default
        );

    private static Epoch FromMessage(V1.Epoch of) =>
        new(of.Name)
        {
            First = int.CreateSaturating(of.First),
            Last = int.CreateSaturating(of.Last),
            OfTrials = of.OfTrials,
            Start = ExperimentMessages.Read(of.Start, "analysis.epochs.start"),
            End = ExperimentMessages.Read(of.End, "analysis.epochs.end"),
        };

    private static IMethod FromMessage(V1.Method method) =>
        MethodOf.GetValueOrDefault(method)
        ?? throw Refuse.Invalid(
            $"analysis.methods has the value {(int)method}, which is not a method. Use those of the Method enum."
        );

    private static V1.Method ToMessage(IMethod method) => Enum.Parse<V1.Method>(method.Flag.ToString());

    private static void Add(Methods methods, RepeatedField<V1.Method> to) =>
        to.AddRange(MethodTable.All.In(methods).Select(ToMessage));

    [UserMapping(Default = false)]
    private static bool Not(bool value) => !value;

    private static V1.Response ToResponse(bool counts) => counts ? V1.Response.Counts : V1.Response.Binary;

    private static V1.Precision ToMessage(Precision of) =>
        of.Relative ? new() { Relative = of.Value } : new() { BitsPerSecond = of.Value };

    private static DurationMessage ToMessage(Duration duration) => ExperimentMessages.Write(duration);

    private static V1.StimulusCorrection ToMessage(StimulusCorrection correction) =>
        new()
        {
            Stimulus = correction.Stimulus,
            Duration = correction.Duration is { } duration ? ExperimentMessages.Write(duration) : null,
            OnsetShift = correction.OnsetShift == default ? null : ExperimentMessages.Write(correction.OnsetShift),
        };
}

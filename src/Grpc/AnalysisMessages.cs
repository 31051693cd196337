using NoiseSynergy.Estimators;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Grpc;

/// <summary>To and from the Analysis message.</summary>
internal static class AnalysisMessages
{
    private static readonly Dictionary<V1.Method, Methods> MethodOf = new()
    {
        [V1.Method.Resummed] = Methods.Resummed,
        [V1.Method.Chain] = Methods.Chain,
        [V1.Method.Direct] = Methods.Direct,
        [V1.Method.Paper] = Methods.Paper,
        [V1.Method.SmallBin] = Methods.SmallBin,
    };

    public static Analysis FromMessage(this V1.Analysis message)
    {
        static int Whole(uint value) => int.CreateSaturating(value);
        static Methods Method(V1.Method method) =>
            MethodOf.TryGetValue(method, out var known)
                ? known
                : throw Refuse.Invalid(
                    $"analysis.methods has the value {(int)method}, which is not a method. "
                        + $"Use those of the Method enum."
                );
        var defaults = new Analysis();
        return new()
        {
            BinWidth = ExperimentMessages.Read(message.BinWidth, "analysis.bin_width") ?? defaults.BinWidth,
            Units = [.. message.Units],
            Populations =
            [
                .. message.Populations.Select(population => new Population(population.Name, [.. population.Units])),
            ],
            Shrinkage = message.HasShrinkage ? message.Shrinkage : null,
            ExcludedUnits = [.. message.ExcludedUnits],
            ExcludedRepeats =
            [
                .. message.ExcludedRepeats.Select(repeat => new RepeatNumber(repeat.Stimulus, Whole(repeat.Number))),
            ],
            LastRepeats = Whole(message.LastRepeats),
            History = Math.Max(1, Whole(message.History)),
            Methods =
                message.Methods.Count > 0
                    ? message.Methods.Aggregate(Methods.None, (all, method) => all | Method(method))
                    : defaults.Methods,
            Intervals = !message.NoIntervals,
            Precision = message.Precision switch
            {
                { HasRelative: true } => new(message.Precision.Relative, Relative: true),
                { HasBitsPerSecond: true } => new(message.Precision.BitsPerSecond, Relative: false),
                _ => defaults.Precision,
            },
        };
    }

    public static V1.Analysis ToMessage(this Analysis analysis)
    {
        var message = new V1.Analysis
        {
            BinWidth = ExperimentMessages.Write(analysis.BinWidth),
            Units = { analysis.Units },
            Populations =
            {
                analysis.Populations.Select(population => new V1.Population
                {
                    Name = population.Name,
                    Units = { population.Units },
                }),
            },
            ExcludedUnits = { analysis.ExcludedUnits },
            ExcludedRepeats =
            {
                analysis.ExcludedRepeats.Select(repeat => new V1.RepeatNumber
                {
                    Stimulus = repeat.Stimulus,
                    Number = (uint)repeat.Number,
                }),
            },
            LastRepeats = (uint)analysis.LastRepeats,
            History = (uint)analysis.History,
            Methods = { MethodOf.Where(pair => analysis.Methods.HasFlag(pair.Value)).Select(pair => pair.Key) },
            NoIntervals = !analysis.Intervals,
            Precision = analysis.Precision.Relative
                ? new() { Relative = analysis.Precision.Value }
                : new() { BitsPerSecond = analysis.Precision.Value },
        };
        analysis.Shrinkage.IfPresent(value => message.Shrinkage = value);
        return message;
    }

    /// <summary>The current analysis with the request's fields replaced.</summary>
    public static Analysis ApplyTo(this V1.UpdateAnalysisRequest request, Analysis current)
    {
        var wanted = request.Analysis ?? new();
        if (request.Fields is not { Paths.Count: > 0 } fields)
        {
            return wanted.FromMessage();
        }

        if (fields.Paths.FirstOrDefault(path => V1.Analysis.Descriptor.FindFieldByName(path) is null) is { } unknown)
        {
            throw Refuse.Invalid(
                $"fields has '{Names.Excerpt(unknown)}', but the analysis has only "
                    + $"{Names.List(V1.Analysis.Descriptor.Fields.InDeclarationOrder().Select(field => field.Name), 20)}."
            );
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
}

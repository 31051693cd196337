using System.Globalization;
using NoiseSynergy.Recordings.Containers.Arrays;
using NoiseSynergy.Recordings.Model;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Recordings.Layouts.Intan;

/// <summary>The edges of an Intan recording's digital inputs, in any of its three ways of saving.</summary>
internal static class DigitalInputs
{
    private const int MostEdges = 20_000_000;

    private static readonly ElementType Number = new('i', 4),
        Levels = new('u', 2);

    /// <summary>Null if none were saved.</summary>
    /// <param name="headers">The recording's .rhd or .rhs files, in order.</param>
    /// <param name="forSorter">
    /// A sorter counts the samples in the files, where Intan's spikes have their numbers.
    /// </param>
    public static TriggerFile? Read(string[] headers, bool forSorter)
    {
        using var first = new BinaryReader(InputPath.Open(headers[0]));
        var (header, folder) = (RhdHeader.Read(first), InputPath.FolderOf(headers[0]));
        var (scale, together, apart) = (
            new TimeScale(header.Rate),
            Path.Combine(folder, "digitalin.dat"),
            InputPath.Find(folder, "board-DIGITAL-IN-??.dat")
        );
        List<TtlEdge> edges = [];
        void Add(IEnumerable<(double Number, double Levels)> samples, int firstLine)
        {
            var (index, last) = (0L, (int?)null);
            foreach (var (number, levels) in samples)
            {
                var now = (int)levels;
                for (var changed = now ^ (last ?? now); changed != 0; changed &= changed - 1)
                {
                    var bit = int.TrailingZeroCount(changed);
                    edges.Add(new(firstLine + bit, (now >> bit & 1) != 0, scale.ToTicks(forSorter ? index : number)));
                }

                (index, last) =
                    edges.Count <= MostEdges
                        ? (index + 1, now)
                        : throw Refuse.OverLimit(
                            $"'{folder}' has over {MostEdges} digital edges, which is the limit. "
                                + $"Give the onsets with --onsets."
                        );
            }
        }

        IEnumerable<(double, double)> Timed(string path) =>
            Whole(Path.Combine(folder, "time.dat"), Number).Zip(Whole(path, Levels));
        static int Line(string path) =>
            int.TryParse(path.AsSpan()[^6..^4], CultureInfo.InvariantCulture, out var line) ? line : 0;
        if (File.Exists(together))
        {
            Add(Timed(together), 1);
        }
        else if (apart.Length > 0)
        {
            Array.ForEach(apart, path => Add(Timed(path), Line(path) + (Line(apart[0]) == 0 ? 1 : 0)));
        }
        else if (header.DigitalAt is not null && first.BaseStream.Position < first.BaseStream.Length)
        {
            Add(headers.SelectMany(Blocks), 1);
        }
        else
        {
            return null;
        }

        return new() { Edges = edges };
    }

    private static IEnumerable<double> Whole(string path, ElementType type)
    {
        using var stream = InputPath.Open(path);
        foreach (var value in Values(stream, type, stream.Length / type.Size))
        {
            yield return value;
        }
    }

    private static IEnumerable<(double, double)> Blocks(string path)
    {
        using var reader = new BinaryReader(InputPath.Open(path));
        var (header, stream) = (RhdHeader.Read(reader), reader.BaseStream);
        for (var start = stream.Position; start + header.BlockBytes <= stream.Length; start += header.BlockBytes)
        {
            stream.Position = start;
            double[] numbers = [.. Values(stream, Number, header.Samples)];
            stream.Position =
                start
                + (
                    header.DigitalAt
                    ?? throw new InvalidDataException($"{path} has no digital inputs, unlike the file before it")
                );
            foreach (var sample in numbers.Zip(Values(stream, Levels, header.Samples)))
            {
                yield return sample;
            }
        }
    }

    private static IEnumerable<double> Values(Stream stream, ElementType type, long count) =>
        new NumericArray("", [count], true, type.Read(stream, count)).Values();
}

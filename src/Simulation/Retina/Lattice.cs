using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Simulation.Retina;

/// <summary>Receptive-field centres on a triangular lattice, filled row by row into a roughly square patch.</summary>
internal sealed class Lattice
{
    /// <summary>ξ, in pixels.</summary>
    public const double Spacing = 4;

    private const double RoundingError = 1e-6;

    public Lattice(int cells)
    {
        var columns = (int)Math.Ceiling(Math.Sqrt(cells));
        Position Centre(int cell)
        {
            var (row, column) = Math.DivRem(cell, columns);
            return new(Spacing * (column + row % 2 / 2.0), Spacing * Math.Sqrt(0.75) * row);
        }

        var all = Enumerable.Range(0, cells);
        Centres = [.. all.Select(Centre)];
        Neighbours = [.. Centres.Select(own => all.Where(other => AreAdjacent(own, Centres[other])).ToArray())];
    }

    public IReadOnlyList<Position> Centres { get; }

    public IReadOnlyList<int[]> Neighbours { get; }

    private static bool AreAdjacent(Position a, Position b) =>
        Math.Abs(double.Hypot(a.X - b.X, a.Y - b.Y) - Spacing) < RoundingError;
}

using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Simulation.Retina;

/// <summary>Receptive-field centres on a triangular lattice, filled row by row into a roughly square patch.</summary>
internal sealed class Lattice
{
    /// <summary>ξ, in pixels.</summary>
    public const double Spacing = 4;

    public Lattice(int cells)
    {
        var columns = (int)Math.Ceiling(Math.Sqrt(cells));
        Centres =
        [
            .. Enumerable
                .Range(0, cells)
                .Select(cell => new Position(
                    Spacing * (cell % columns + cell / columns % 2 / 2.0),
                    Spacing * Math.Sqrt(0.75) * (cell / columns)
                )),
        ];
        Neighbours =
        [
            .. Centres.Select(own =>
                Enumerable
                    .Range(0, cells)
                    .Where(other =>
                        Math.Abs(double.Hypot(own.X - Centres[other].X, own.Y - Centres[other].Y) - Spacing) < 1e-6
                    )
                    .ToArray()
            ),
        ];
    }

    public IReadOnlyList<Position> Centres { get; }

    public IReadOnlyList<int[]> Neighbours { get; }
}

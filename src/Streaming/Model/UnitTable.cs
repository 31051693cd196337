using System.Collections.Immutable;
using System.Globalization;
using System.Runtime.CompilerServices;

namespace NoiseSynergy.Streaming.Model;

/// <summary>An experiment's units, and what one sender's numbers for them mean. Immutable.</summary>
internal sealed record UnitTable
{
    // Leaves room to square and add coordinates.
    private const double LargestCoordinate = 1e100;

    // A sender may have several numbers for one unit, but not without end.
    private const int MostNumbers = 4 * Limits.Units;

    /// <summary>In order of first appearance.</summary>
    public ImmutableList<Unit> Units { get; private init; } = [];

    /// <summary>
    /// Indices into <see cref="Units"/>, by the sender's number. Shared with other tables: never change it.
    /// </summary>
    public UnitNumbers Numbers { get; init; } = new();

    private ImmutableDictionary<string, ushort> IndexByName { get; init; } = [];

    public static UnitTable Of(ExperimentConfig config) => new UnitTable().Declare(config.Units, "config.units");

    public UnitTable Declare(IReadOnlyList<UnitDeclaration> units, string field) =>
        units.Count == 0 ? this : units.Aggregate(WithOwnNumbers(), (table, unit) => table.Add(unit, field));

    /// <summary>
    /// Writes each spike's unit as an index. A number that was never declared is named by its digits.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public UnitTable Resolve(ReadOnlySpan<uint> numbers, Span<ushort> indices)
    {
        var (table, known) = (this, Numbers);
        for (var i = 0; i < indices.Length; i++)
        {
            i += known.TranslateSmall(numbers[i..], indices[i..]);
            if (i < indices.Length && !known.TryGet(numbers[i], out indices[i]))
            {
                var unit = new UnitDeclaration(numbers[i], numbers[i].ToString(CultureInfo.InvariantCulture));
                table = (known == Numbers ? WithOwnNumbers() : table).Add(unit, "units");
                known = table.Numbers;
                known.TryGet(numbers[i], out indices[i]);
            }
        }

        return table;
    }

    private UnitTable WithOwnNumbers() => this with { Numbers = Numbers.Copy() };

    // Changes Numbers in place, so it must follow WithOwnNumbers.
    private UnitTable Add(UnitDeclaration unit, string field)
    {
        Check(unit, field);
        var known = IndexByName.TryGetValue(unit.Name, out var index);
        if ((!known && Units.Count == Limits.Units) || Numbers.Count == MostNumbers)
        {
            throw Refuse.OverLimit(
                $"{field} brings more than the limit of {Limits.Units} units. "
                    + $"Check that it holds unit numbers, or split the population over several experiments."
            );
        }

        index = known ? index : (ushort)Units.Count;
        Numbers.Set(unit.Number, index);
        if (!known)
        {
            return this with
            {
                Units = Units.Add(new(unit.Name, unit.Position)),
                IndexByName = IndexByName.Add(unit.Name, index),
            };
        }

        var moved = unit.Position is not null && unit.Position != Units[index].Position;
        return moved ? this with { Units = Units.SetItem(index, new(unit.Name, unit.Position)) } : this;
    }

    private void Check(UnitDeclaration unit, string field)
    {
        Names.Check(unit.Name, $"{field}.name");
        if (unit.Position is var (x, y) && !(Math.Abs(x) < LargestCoordinate && Math.Abs(y) < LargestCoordinate))
        {
            throw Refuse.Invalid(
                $"{field}.position of '{unit.Name}' is not a finite number. Leave it out if it is unknown."
            );
        }

        if (Numbers.TryGet(unit.Number, out var bound) && Units[bound].Name != unit.Name)
        {
            throw Refuse.Invalid(
                $"{field}.number {unit.Number} already means '{Units[bound].Name}', so it "
                    + $"cannot name '{unit.Name}'. Give that unit another number."
            );
        }
    }
}

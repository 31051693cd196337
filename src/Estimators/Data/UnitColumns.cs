namespace NoiseSynergy.Estimators.Data;

/// <summary>Responses laid out unit by unit, for work that reads a few units at a time.</summary>
internal sealed class UnitColumns(Responses responses)
{
    private readonly ulong[][][] columns =
    [
        .. responses.Rasters.Select(raster =>
            Enumerable.Range(0, raster.Units).Select(unit => Column(raster, unit)).ToArray()
        ),
    ];

    public Responses Responses => responses;

    /// <summary>One unit's bit vectors over repeats, bin after bin.</summary>
    public ulong[] this[int raster, int unit] => columns[raster][unit];

    private static ulong[] Column(Raster raster, int unit)
    {
        var column = new ulong[raster.Bins * raster.Words];
        for (var bin = 0; bin < raster.Bins; bin++)
        {
            for (var w = 0; w < raster.Words; w++)
            {
                column[bin * raster.Words + w] = raster.Bits[(bin * raster.Units + unit) * raster.Words + w];
            }
        }

        return column;
    }
}

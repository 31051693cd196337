using NoiseSynergy.Estimators;
using NoiseSynergy.Recordings.Containers.NumPy;
using NoiseSynergy.Reports.Export;

namespace NoiseSynergy.Benchmarks;

/// <summary>Rasters as .npy files of [bin, repeat, unit], to exchange with other programs.</summary>
internal static class RasterFiles
{
    public static Raster Load(string path)
    {
        using var stream = File.OpenRead(path);
        var array = Npy.Read(stream, stream.Length, path);
        using var values = array.Values().GetEnumerator();
        return Raster.Create((int)array.Shape[0], (int)array.Shape[1], (int)array.Shape[2], (_, _, _) =>
            values.MoveNext() && values.Current > 0
        );
    }

    public static string Save(Raster raster, string path)
    {
        using var stream = File.Create(path);
        stream.Write(NpyWriter.Header("|u1", raster.Bins, raster.Repeats, raster.Units));
        for (var sample = 0; sample < raster.Bins * raster.Repeats; sample++)
        {
            var (bin, repeat) = Math.DivRem(sample, raster.Repeats);
            for (var unit = 0; unit < raster.Units; unit++)
            {
                stream.WriteByte(raster[bin, repeat, unit] ? (byte)1 : (byte)0);
            }
        }

        return path;
    }
}

using System.Text;
using NoiseSynergy.Estimators;

namespace NoiseSynergy.Tests.Support;

/// <summary>A temporary folder.</summary>
internal sealed class Scratch : IDisposable
{
    public string Folder { get; } = Directory.CreateTempSubdirectory("noisesynergy-").FullName;

    public string this[string name] => Path.Combine(Folder, name);

    public static byte[] Npy(string descr, string shape, byte[] data, bool fortran = false)
    {
        var header = Encoding.ASCII.GetBytes(
            $"{{'descr': '{descr}', 'fortran_order': {fortran}, 'shape': ({shape}), }}\n"
        );
        return [0x93, .. "NUMPY"u8, 1, 0, (byte)header.Length, 0, .. header, .. data];
    }

    public string Write(string name, string text) => Write(name, Encoding.UTF8.GetBytes(text));

    public string Write(string name, byte[] bytes)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(this[name])!);
        File.WriteAllBytes(this[name], bytes);
        return this[name];
    }

    public string Write(string name, Raster raster) => Benchmarks.RasterFiles.Save(raster, this[name]);

    public void Dispose() => Directory.Delete(Folder, recursive: true);
}

using System.Text.Json.Nodes;

namespace NoiseSynergy.Tests.Release;

/// <summary>What release 0.1.0 (commit 0bdbf35) offered and wrote. These files are never made again.</summary>
internal static class Released
{
    public const string AllMethods = "resummed,chain,direct,paper,small-bin";

    /// <summary>The experiment in <see cref="CopyData"/>.</summary>
    public const string Experiment = "retina 1";

    public static string Fixture(string name) => Path.Combine(Outside.Checkout, "tests", "Release", "Fixtures", name);

    public static JsonObject Json(string name) => JsonNode.Parse(File.ReadAllText(Fixture(name)))!.AsObject();

    /// <summary>Copies the released server's data folder, and returns the path of the journal in it.</summary>
    public static string CopyData(Scratch scratch)
    {
        foreach (var file in Directory.GetFiles(Fixture("data")))
        {
            File.Copy(file, scratch[Path.GetFileName(file)]);
        }

        return Directory.GetFiles(scratch.Folder, "*.journal").Single();
    }
}

namespace NoiseSynergy.Tests.Project;

public sealed class LineLengthTests
{
    private const int Longest = 120;

    private static readonly string[] Extensions = [".cs", ".js", ".mjs", ".css", ".html", ".proto", ".py", ".sh"];

    /// <summary>Folders of any depth that hold what tools have made or fetched.</summary>
    private static readonly string[] MadeByTools =
    [
        ".git",
        ".venv",
        "bin",
        "obj",
        "node_modules",
        "artifacts",
        "TestResults",
        "BenchmarkDotNet.Artifacts",
    ];

    [Fact]
    public void No_line_of_code_is_over_120_characters()
    {
        string[] files = [.. Files(Outside.Checkout).Where(IsCode)];
        var tooLong =
            from file in files
            from line in File.ReadLines(file).Index()
            where line.Item.EnumerateRunes().Count() > Longest
            select $"{Relative(file)}:{line.Index + 1}";
        var report = string.Join(Environment.NewLine, tooLong);

        Assert.Contains("tests/Project/LineLengthTests.cs", files.Select(Relative));
        Assert.Contains(".ci/run", files.Select(Relative));
        Assert.True(report.Length == 0, report);
    }

    private static IEnumerable<string> Files(string folder)
    {
        // The Python examples generate their stubs beside them.
        static bool IsOurs(string inner) =>
            !MadeByTools.Contains(Path.GetFileName(inner)) && Relative(inner) != "examples/noisesynergy";
        return Directory
            .EnumerateFiles(folder)
            .Concat(Directory.EnumerateDirectories(folder).Where(IsOurs).SelectMany(Files));
    }

    private static bool IsCode(string file)
    {
        var extension = Path.GetExtension(file);
        if (Relative(file).StartsWith("tests/Release/", StringComparison.Ordinal))
        {
            // Apart from the tests themselves, these are kept exactly as they were released.
            return extension == ".cs";
        }

        var isScript = extension.Length == 0 && File.ReadLines(file).FirstOrDefault() is ['#', '!', ..];
        return isScript || Extensions.Contains(extension);
    }

    private static string Relative(string path) => Path.GetRelativePath(Outside.Checkout, path).Replace('\\', '/');
}

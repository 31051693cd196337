namespace NoiseSynergy.Tests.Support;

/// <summary>
/// What tests need from outside the checkout. Each skips the test, with the reason, when it is missing.
/// </summary>
internal static class Outside
{
    private static readonly Lazy<string?> Interpreter = new(() =>
        Programs("python3", "python")
            .FirstOrDefault(python =>
                Child
                    .RunAsync(python, ["-c", "import numpy, scipy, h5py, grpc, google.protobuf, matplotlib, pandas"])
                    .GetAwaiter()
                    .GetResult()
                    .ExitCode == 0
            )
    );

    public static string Checkout { get; } = FindCheckout();

    /// <summary>Makes the Python and MATLAB packages use the program that was just built.</summary>
    public static (string Name, string Value) Program =>
        ("NOISESYNERGY_PROGRAM", Path.ChangeExtension(Tool.Assembly, OperatingSystem.IsWindows() ? ".exe" : null));

    /// <summary>A file in the folder of real recordings and reference code that sits beside the checkout.</summary>
    public static string Shared(string path)
    {
        var full = Path.GetFullPath(Path.Combine(Checkout, "..", "shared", path));
        Assert.SkipUnless(Path.Exists(full), $"Needs {path} from the 'shared' folder beside the checkout.");
        return full;
    }

    /// <summary>Runs Python and returns what it printed.</summary>
    public static async Task<string> PythonAsync(params string[] arguments)
    {
        CategoryAttribute.Check(Needs.Python);
        Assert.SkipWhen(
            Interpreter.Value is null,
            "Needs Python with NumPy, SciPy, h5py, grpcio, protobuf, Matplotlib and pandas."
        );
        var result = await Child.RunAsync(
            Interpreter.Value,
            ["-B", .. arguments],
            Program,
            ("PYTHONPATH", Path.Combine(Checkout, "python")),
            ("MPLBACKEND", "Agg")
        );
        Assert.True(result.ExitCode == 0, result.Error);
        return result.Output;
    }

    public static IEnumerable<string> Programs(params string[] names) =>
        from name in names
        from folder in (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator)
        let path = Path.Combine(folder, OperatingSystem.IsWindows() ? name + ".exe" : name)
        where File.Exists(path)
        select path;

    private static string FindCheckout()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder!.FullName, "NoiseSynergy.sln")))
        {
            folder = folder.Parent;
        }

        return folder.FullName;
    }
}

using System.Reflection;
using System.Xml.Linq;

namespace NoiseSynergy.Tests.Project;

/// <summary>A project uses only the projects listed for it, and a folder only the folders before it.</summary>
public sealed class ArchitectureTests
{
    private static readonly Dictionary<string, string[]> MayUse = new()
    {
        ["Estimators"] = [],
        ["Streaming"] = ["Estimators"],
        ["Recordings"] = ["Streaming"],
        ["Simulation"] = ["Streaming", "Estimators"],
        ["Rigs"] = ["Streaming"],
        ["Client"] = [],
        ["Grpc"] = ["Streaming", "Estimators", "Client"],
        ["Reports"] = ["Streaming", "Estimators"],
        ["Dashboard"] = ["Reports", "Recordings", "Streaming", "Estimators"],
        ["Server"] = ["Grpc", "Dashboard", "Client", "Reports", "Recordings", "Streaming", "Estimators"],
        ["Cli"] = [.. ProjectNames()],
    };

    /// <summary>Loose files come after the folders. Where no order is given, only cycles are faults.</summary>
    private static readonly Dictionary<string, string[]> FolderOrders = new()
    {
        ["Estimators"] = ["Numerics", "Data", "Results", "Methods", "Inference", "Diagnostics"],
        ["Streaming"] =
        [
            "Model",
            "Admission",
            "Triggers",
            "Binning",
            "Evaluation",
            "Journal",
            "Experiments",
            "Embedding",
        ],
        ["Recordings"] = ["Model", "Containers", "Layouts", "Readers", "Building"],
        ["Reports"] = ["Views", "Export"],
    };

    public static TheoryData<string> Projects => [.. ProjectNames()];

    [Theory]
    [MemberData(nameof(Projects))]
    public void A_project_uses_only_those_it_may(string project)
    {
        Assert.True(MayUse.ContainsKey(project), $"Say in {nameof(MayUse)} which projects {project} may use.");
        var declared = XDocument
            .Load(Path.Combine(Outside.Checkout, "src", project, project + ".csproj"))
            .Descendants("ProjectReference")
            .Select(reference => Path.GetFileNameWithoutExtension(reference.Attribute("Include")!.Value));
        var used = ProjectNames().Where(other => References(project).Contains(AssemblyName(other)));

        Assert.Empty(declared.Concat(used).Except(MayUse[project]));
    }

    [Theory]
    [MemberData(nameof(Projects))]
    public void A_folder_uses_only_earlier_ones_and_none_form_a_cycle(string project)
    {
        var folders = new FolderGraph(Assembly.Load(AssemblyName(project)), $"src/{project}");
        var againstOrder = FolderOrders.TryGetValue(project, out var order) ? folders.Against(order) : [];
        string[] faults = [.. againstOrder, .. folders.Cycles()];

        Assert.True(faults.Length == 0, string.Join(Environment.NewLine, faults));
    }

    [Fact]
    public void Estimators_know_nothing_of_Rx_or_protobuf() =>
        Assert.DoesNotContain(References("Estimators"), name => name is "System.Reactive" or "Google.Protobuf");

    private static IEnumerable<string> ProjectNames() =>
        Directory
            .GetDirectories(Path.Combine(Outside.Checkout, "src"))
            .Where(folder => Directory.EnumerateFiles(folder, "*.csproj").Any())
            .Select(folder => Path.GetFileName(folder));

    private static string AssemblyName(string project) => project == "Cli" ? "noisesynergy" : $"NoiseSynergy.{project}";

    private static IEnumerable<string> References(string project) =>
        Assembly.Load(AssemblyName(project)).GetReferencedAssemblies().Select(name => name.Name!);
}

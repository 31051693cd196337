using System.Xml.Linq;

namespace NoiseSynergy.Tests.Project;

public sealed class LayoutTests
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
        ["Dashboard"] = ["Streaming", "Estimators"],
    };

    [Fact]
    public void Each_project_uses_only_those_it_may()
    {
        var projects = Directory
            .GetDirectories(Path.Combine(Outside.Checkout, "src"))
            .Select(folder => Path.GetFileName(folder))
            .Where(name => name != "Cli")
            .ToArray();

        Assert.NotEmpty(projects);
        Assert.All(projects, name =>
        {
            var declared = XDocument
                .Load(Path.Combine(Outside.Checkout, "src", name, name + ".csproj"))
                .Descendants("ProjectReference")
                .Select(reference => Path.GetFileNameWithoutExtension(reference.Attribute("Include")!.Value));
            var used = References(name)
                .Where(other => other.StartsWith("NoiseSynergy.", StringComparison.Ordinal))
                .Select(other => other.Split('.')[1]);
            Assert.Empty(declared.Concat(used).Except(MayUse[name]));
        });
    }

    [Fact]
    public void Estimators_know_nothing_of_Rx_or_protobuf() =>
        Assert.DoesNotContain(References("Estimators"), name => name is "System.Reactive" or "Google.Protobuf");

    private static IEnumerable<string> References(string project) =>
        System.Reflection.Assembly.Load("NoiseSynergy." + project).GetReferencedAssemblies().Select(name => name.Name!);
}

using Xunit.v3;

namespace NoiseSynergy.Tests.Support;

/// <summary>What a plain <c>dotnet test</c> leaves out. Tests.csproj and .ci/run list them too.</summary>
public enum Needs
{
    /// <summary>Statistics over many fits, whole real recordings, and whole runs of other processes.</summary>
    Slow,
    Browser,
    Python,
    Octave,
}

/// <summary>Puts a test in categories, which <c>--filter Category=NAME</c> runs.</summary>
[AttributeUsage(AttributeTargets.Method | AttributeTargets.Class)]
public sealed class CategoryAttribute(params Needs[] categories) : Attribute, ITraitAttribute
{
    public IReadOnlyList<Needs> Categories => categories;

    /// <summary>Fails a test that uses what its categories do not say.</summary>
    public static void Check(Needs needed) =>
        Assert.True(
            TestContext.Current.Test?.Traits.GetValueOrDefault("Category")?.Contains($"{needed}"),
            $"Mark this test [Category(Needs.{needed})]."
        );

    /// <summary>A theory's cases, of which only some are quick and the others slow.</summary>
    public static TheoryData<T> Cases<T>(IEnumerable<T> cases, Func<T, bool> isQuick) =>
        [
            .. cases.Select(each =>
                isQuick(each)
                    ? new TheoryDataRow<T>(each)
                    : new TheoryDataRow<T>(each) { Traits = new() { ["Category"] = [$"{Needs.Slow}"] } }
            ),
        ];

    public IReadOnlyCollection<KeyValuePair<string, string>> GetTraits() =>
        [.. categories.Select(category => KeyValuePair.Create("Category", $"{category}"))];
}

using System.Reflection;

namespace NoiseSynergy.Tests.Release;

public sealed class LibraryTests
{
    [Theory]
    [InlineData("NoiseSynergy.Estimators", "api-estimators.txt")]
    [InlineData("NoiseSynergy.Client", "api-client.txt")]
    public void A_library_keeps_its_released_types_and_members(string library, string fixture)
    {
        var released = File.ReadAllLines(Released.Fixture(fixture));

        Assert.NotEmpty(released);
        released.Except(PublicSurface.Of(Assembly.Load(library))).AssertNone();
    }

    [Theory]
    [InlineData(typeof(Grown), false)]
    [InlineData(typeof(Demanding), true)]
    [InlineData(typeof(InitOnly), true)]
    [InlineData(typeof(OtherDefault), true)]
    [InlineData(typeof(OtherName), true)]
    public void Only_additions_pass_the_check(Type changed, bool breaks) =>
        Assert.Equal(breaks, PublicSurface.Of(typeof(Original)).Except(PublicSurface.Of(changed)).Any());

    private sealed class Original(int bins = 1)
    {
        public int Bins { get; set; } = bins;
    }

    private sealed class Grown(int bins = 1)
    {
        public int Bins { get; set; } = bins;

        public int Units { get; set; }
    }

    private sealed class Demanding(int bins = 1)
    {
        public required int Bins { get; set; } = bins;
    }

    private sealed class InitOnly(int bins = 1)
    {
        public int Bins { get; init; } = bins;
    }

    private sealed class OtherDefault(int bins = 2)
    {
        public int Bins { get; set; } = bins;
    }

    private sealed class OtherName(int count = 1)
    {
        public int Bins { get; set; } = count;
    }
}

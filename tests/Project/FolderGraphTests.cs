using NoiseSynergy.Tests.Project.Faulty;

namespace NoiseSynergy.Tests.Project;

/// <summary>The architecture test must see the faults that are planted in the folder Faulty.</summary>
public sealed class FolderGraphTests
{
    private static readonly FolderGraph Graph = new(typeof(Target).Assembly, "tests/Project/Faulty");

    [Theory]
    [InlineData(typeof(InLambda), typeof(Target))]
    [InlineData(typeof(InAsyncMethod), typeof(Target))]
    [InlineData(typeof(InAsyncLambda), typeof(Target))]
    [InlineData(typeof(InIterator), typeof(Target))]
    [InlineData(typeof(IInSignature), typeof(Kind))]
    public void A_use_of_a_later_folder_is_found(Type user, Type used) =>
        Assert.Contains($"Against the order: Early -> Late, as {user} uses {used}", Graph.Against(["Early", "Late"]));

    [Fact]
    public void A_use_of_an_earlier_folder_is_no_fault() => Assert.Empty(Graph.Against(["Late", "Early"]));

    [Fact]
    public void A_folder_missing_from_the_order_is_a_fault() =>
        Assert.Equal(["Early has no place in the order."], Graph.Against(["Late"]));

    [Fact]
    public void A_cycle_between_subfolders_is_found()
    {
        string[] expected =
        [
            $"In a cycle: Late/Left -> Late/Right, as {typeof(Ping)} uses {typeof(Pong)}",
            $"In a cycle: Late/Right -> Late/Left, as {typeof(Pong)} uses {typeof(Ping)}",
        ];

        Assert.Equal(expected, Graph.Cycles());
    }
}

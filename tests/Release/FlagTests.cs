namespace NoiseSynergy.Tests.Release;

public sealed class FlagTests
{
    private static readonly ILookup<string, string> UsesByCommand = (
        from block in File.ReadAllText(Released.Fixture("flags.txt")).Split("\n\n").Skip(1)
        let lines = block.Split('\n', StringSplitOptions.RemoveEmptyEntries)
        from command in lines[0].Split(" | ")
        from use in lines.Skip(1)
        select (command, use)
    ).ToLookup(pair => pair.command, pair => pair.use);

    public static TheoryData<string> Commands => [.. UsesByCommand.Select(uses => uses.Key)];

    [Theory]
    [MemberData(nameof(Commands))]
    public async Task A_command_takes_its_released_flags_with_their_values(string command)
    {
        foreach (var use in UsesByCommand[command])
        {
            Assert.Equal((use, ""), (use, await ComplaintsAsync(command, use)));
        }
    }

    [Theory]
    [InlineData("--frobnicate")]
    [InlineData("--json true")]
    [InlineData("--report")]
    [InlineData("--bin 20")]
    [InlineData("--report a.html --report b.html")]
    public async Task The_check_notices_a_lost_flag_or_a_changed_arity(string use) =>
        Assert.NotEmpty(await ComplaintsAsync("analyze INPUT", use));

    // The stray words keep the command from running, and show whether a flag takes more words than it was given.
    private static async Task<string> ComplaintsAsync(string command, string use)
    {
        var without = await Tool.RunAsync($"{command} stray-before stray-after".Split(' '));
        Assert.Matches("^[^']*'stray-before'[^']*'stray-after'", without.Error);

        var with = await Tool.RunAsync($"{command} stray-before {use} stray-after".Split(' '));
        return with == without ? "" : $"{with.ExitCode}: {with.Error}";
    }
}

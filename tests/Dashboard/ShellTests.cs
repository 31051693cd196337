using NoiseSynergy.Reports.Views;

namespace NoiseSynergy.Tests.Dashboard;

public sealed class ShellTests
{
    [Fact]
    public async Task A_shell_reads_back_each_word_of_a_command()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Needs a POSIX shell.");
        string[] words = [@"\\rig\bars", @"ends\", "it's $5", "a \"b\" `c`", "two words", "*", ""];

        var outcome = await Child.RunAsync("/bin/sh", ["-c", @"printf '%s\n' " + Shell.Line(words)]);

        Assert.Equal(words, outcome.Output.Split('\n')[..^1]);
    }
}

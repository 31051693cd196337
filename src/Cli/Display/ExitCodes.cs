namespace NoiseSynergy.Cli.Display;

/// <summary>How a command tells a script that it did not succeed. docs/commands.md lists them.</summary>
internal static class ExitCodes
{
    public const int Failed = 1;
    public const int BadInput = 2;

    /// <summary>What shells report after Ctrl-C.</summary>
    public const int Interrupted = 130;
}

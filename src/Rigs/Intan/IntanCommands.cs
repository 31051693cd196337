using System.Net.Sockets;
using System.Text;
using System.Text.RegularExpressions;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Rigs.Intan;

/// <summary>
/// Talks to Intan RHX's command socket, one small write at a time: RHX parses each read by itself, so a command that is
/// split across two fails.
/// </summary>
internal sealed partial class IntanCommands(Socket socket, CancellationToken cancellation)
{
    /// <summary>Whatever says more than this in one reply is not RHX.</summary>
    private const int LongestReply = 1 << 16;

    private static readonly TimeSpan Timeout = TimeSpan.FromSeconds(10);

    private readonly byte[] buffer = new byte[4096];

    /// <summary>Whether the controller was stopped at the last reply.</summary>
    public bool IsStopped { get; private set; }

    public void Send(params IEnumerable<string> commands) =>
        socket.Send(Encoding.ASCII.GetBytes(string.Concat(commands.Select(command => command + ";"))));

    /// <summary>
    /// Returns all that RHX says to some commands. Its replies have no terminator and a command that works is silent,
    /// so a last question, whose possible answers are known, marks the end.
    /// </summary>
    public string Ask(params IEnumerable<string> commands)
    {
        cancellation.ThrowIfCancellationRequested();
        Send([.. commands, "get runmode"]);
        var reply = "";
        while (reply.Length < LongestReply && socket.Poll(Timeout, SelectMode.SelectRead))
        {
            reply += Encoding.ASCII.GetString(socket.ReceiveSome(buffer));
            if (RunMode().Match(reply) is { Success: true } end)
            {
                IsStopped = end.Groups["stop"].Success;
                return reply[..end.Index];
            }
        }

        throw new IOException($"it did not answer as RHX does, but said '{Names.Excerpt(reply)}'");
    }

    /// <summary>A setting's value, or null if RHX does not know it.</summary>
    public string? Get(string setting) => ValueIn(Ask($"get {setting}"));

    /// <summary>Changes a setting and reads it back. Returns null if RHX took it, and otherwise what it said.</summary>
    public string? Set(string setting, string value)
    {
        var reply = Ask($"set {setting} {value}", $"get {setting}");
        return value.Equals(ValueIn(reply), StringComparison.OrdinalIgnoreCase) ? null : reply;
    }

    private static string? ValueIn(string reply) =>
        Value().Match(reply) is { Success: true } found ? found.Groups[1].Value : null;

    [GeneratedRegex("Return: RunMode (?:(?<stop>Stop)|Run|Record|Trigger)")]
    private static partial Regex RunMode();

    [GeneratedRegex(@"Return: \w+ (\S+)\s*$")]
    private static partial Regex Value();
}

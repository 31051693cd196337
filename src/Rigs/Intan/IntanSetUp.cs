using System.Globalization;
using System.Net;
using NoiseSynergy.Rigs.Session;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Rigs.Intan;

/// <summary>Tells Intan RHX what to send and where, in steps, and reads each setting back.</summary>
internal static class IntanSetUp
{
    /// <summary>Keeps a step under 1,000 bytes, so that it travels in one packet.</summary>
    private const int ChannelsPerStep = 12;

    /// <summary>The most that RHX allows.</summary>
    private const int MostBlocksPerWrite = 100;
    private const int LongestComplaint = 200;

    /// <summary>Leaves both data ports opening. Returns how many blocks RHX puts in one write.</summary>
    public static int Apply(IntanCommands rhx, IPAddress address, IReadOnlyList<string> channels, RigSession session)
    {
        var rate = Number(rhx, "sampleratehertz", Limits.ClockRate);
        session.SetRate(rate ?? throw new IOException("it did not give its sample rate"));
        Execute(rhx, "clearalldataoutputs", session.Output);
        EnableSpikes(rhx, channels, session.Output);

        // Any one digital input brings the word with all sixteen.
        if (rhx.Set("digital-in-01.tcpdataoutputenabled", "true") is { } complaint)
        {
            throw Refuse.Invalid(
                $"Intan RHX will not send its digital inputs, which carry the clock and the triggers. It said "
                    + $"'{Names.Excerpt(complaint, LongestComplaint)}'. Stop the controller, enable a digital input, "
                    + $"press Connect and start the bridge again."
            );
        }

        var blocks = Number(rhx, "tcpnumberdatablocksperwrite", MostBlocksPerWrite) ?? MostBlocksPerWrite;
        Open(rhx, "tcpwaveformdataoutput", address, session.Output);
        Open(rhx, "tcpspikedataoutput", address, session.Output);
        return (int)blocks;
    }

    private static void EnableSpikes(IntanCommands rhx, IReadOnlyList<string> channels, IRigOutput output)
    {
        static string Setting(string channel) => $"{channel.ToLowerInvariant()}.tcpdataoutputenabledspike";
        static string[] Enable(string channel) => [$"set {Setting(channel)} true", $"get {Setting(channel)}"];
        List<string> refused = [];
        foreach (var step in channels.Chunk(ChannelsPerStep))
        {
            // Replies do not name their channel, so after a failure each is tried by itself.
            if (rhx.Ask(step.SelectMany(Enable)).AsSpan().Count("EnabledSpike True") != step.Length)
            {
                refused.AddRange(step.Where(channel => rhx.Set(Setting(channel), "true") is not null));
            }
        }

        if (refused.Count > 0)
        {
            var message =
                $"Intan RHX will not send the spikes of {Names.List(refused)}. "
                + "Check --channels, and connect while it is stopped.";
            output.Warn(refused.Count < channels.Count ? message : throw Refuse.Invalid($"{message}"));
        }
    }

    // A data port listens on an address of its own, whichever the command port has. RHX takes no host name for it.
    private static void Open(IntanCommands rhx, string port, IPAddress address, IRigOutput output)
    {
        var setting = port + "host";
        var isReachable = IPAddress.TryParse(rhx.Get(setting), out var host)
            ? host.Equals(address) || host.Equals(IPAddress.Any)
            : IPAddress.IsLoopback(address);
        if (!isReachable)
        {
            if (rhx.Set(setting, address.ToString()) is { } complaint)
            {
                throw Refuse.Invalid(
                    $"Intan RHX will not move its data ports to {address}. It said "
                        + $"'{Names.Excerpt(complaint, LongestComplaint)}'. "
                        + $"Stop the controller, press Connect and start the bridge again."
                );
            }

            // It may still be listening on the old address.
            Execute(rhx, "disconnect" + port, output);
        }

        Execute(rhx, "connect" + port, output);
    }

    private static void Execute(IntanCommands rhx, string action, IRigOutput output)
    {
        if (rhx.Ask($"execute {action}").Trim() is [_, ..] complaint)
        {
            output.Warn($"Intan RHX answered '{action}' with '{Names.Excerpt(complaint, LongestComplaint)}'.");
        }
    }

    private static double? Number(IntanCommands rhx, string setting, double most) =>
        double.TryParse(rhx.Get(setting), CultureInfo.InvariantCulture, out var value) && value >= 1 && value <= most
            ? value
            : null;
}

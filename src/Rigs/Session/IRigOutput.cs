namespace NoiseSynergy.Rigs.Session;

/// <summary>Where a bridge's events go. Calls come from one thread, and must not block it.</summary>
internal interface IRigOutput
{
    /// <summary>Comes once, before any event.</summary>
    void Start(double clockRate);

    /// <summary>Later ticks are on a new run of the rig's clock.</summary>
    void NewRun();

    void Spike(string unit, long tick);

    void Onset(string stimulus, long tick);

    void Abort(string stimulus, long onset);

    void Watermark(long tick);

    /// <summary>A fault that affects the data. It should be kept with the experiment.</summary>
    void Warn(string message);

    /// <summary>News of the connection, for whoever is at the terminal.</summary>
    void Status(string message);
}

namespace NoiseSynergy.Tests.Project.Faulty;

internal sealed record Ping(Pong Next);

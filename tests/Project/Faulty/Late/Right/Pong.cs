namespace NoiseSynergy.Tests.Project.Faulty;

internal sealed record Pong(Ping Next);

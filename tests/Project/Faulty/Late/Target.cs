namespace NoiseSynergy.Tests.Project.Faulty;

internal enum Kind
{
    Only,
}

internal static class Target
{
    public static int Value() => 1;
}

namespace NoiseSynergy.Tests.Project.Faulty;

// Each of these uses the later folder in one way only. All the faulty types share one namespace.
internal static class InLambda
{
    public static Func<int> Make(int offset) => () => Target.Value() + offset;
}

internal static class InAsyncMethod
{
    public static async Task<int> RunAsync()
    {
        await Task.Yield();
        return Target.Value();
    }
}

internal static class InAsyncLambda
{
    public static Func<Task<int>> Make() => async () => await Task.FromResult(Target.Value());
}

internal static class InIterator
{
    public static IEnumerable<int> Values()
    {
        yield return Target.Value();
    }
}

internal interface IInSignature
{
    Task<List<Kind[]>> KindsAsync();
}

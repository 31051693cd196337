namespace NoiseSynergy.Estimators.Decoding;
internal static class Tune
{
    public static double D(string n, double d) => Environment.GetEnvironmentVariable("T_" + n) is { } s ? double.Parse(s) : d;
    public static float F(string n, double d) => (float)D(n, d);
    public static int I(string n, int d) => (int)D(n, d);
    public static void Log(string s) { if (I("v", 0) > 0) Console.WriteLine(s); }
}

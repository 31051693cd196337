namespace NoiseSynergy.Tests.Packages;

public sealed class PythonTests
{
    [Theory]
    [Category(Needs.Python)]
    [InlineData("test_analyze.py")]
    [InlineData("test_live.py")]
    public async Task The_packages_own_tests_pass(string file)
    {
        const string Run =
            "import sys, unittest; found = unittest.defaultTestLoader.discover(*sys.argv[1:]); "
            + "done = unittest.TextTestRunner().run(found); assert done.wasSuccessful(); print(done.testsRun)";

        Assert.Matches(
            "^[1-9]",
            await Outside.PythonAsync("-c", Run, Path.Combine(Outside.Checkout, "python", "tests"), file)
        );
    }
}

namespace NoiseSynergy.Tests.Packages;

public sealed class MatlabTests
{
    [Fact]
    [Category(Needs.Octave)]
    public async Task In_Octave_arrays_cells_and_live_marks_give_the_commands_result()
    {
        CategoryAttribute.Check(Needs.Octave);
        var octave = Outside.Programs("octave-cli").FirstOrDefault();
        Assert.SkipWhen(octave is null, "Needs GNU Octave.");
        using var scratch = new Scratch();
        await using var rig = await Rig.StartAsync();
        var expected = await Tool.RunAsync(
            "analyze",
            scratch.Write("raster.npy", Rasters.Random(10, 12, 3, seed: 2, rate: 0.4)),
            "--no-intervals",
            "--json"
        );
        scratch.Write("expected.json", expected.Output);
        var package = Path.Combine(Outside.Checkout, "matlab");

        var outcome = await Child.RunAsync(
            octave,
            [
                "--norc",
                "--path",
                package,
                "--path",
                Path.Combine(package, "tests"),
                "--eval",
                $"check_package('{scratch.Folder}', '{rig.Address}')",
            ],
            Outside.Program
        );

        Assert.True(outcome.ExitCode == 0, outcome.Error);
        var live = await rig.FinishAsync("rétine 1");
        Assert.Equal(expected.Estimate.Number("plugIn.information"), live.Estimates[0].PlugIn.Information);
        Assert.Equal(("bars", "10 µM", 6u), (live.Stimuli[0].Name, live.Notes[0].Text, live.Notes[0].AfterRepeats[0]));
        Assert.Equal(("drug", 7u), (live.Analysis.Epochs[^1].Name, live.Analysis.Epochs[^1].First));
    }
}

using NoiseSynergy.Recordings.Building;
using NoiseSynergy.Recordings.Model;
using NoiseSynergy.Recordings.Readers;
using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Tests.Recordings;

public sealed class CountFileTests : IDisposable
{
    // Each trial's stimulus, and the counts of its two units.
    private const string Trials = "left 2 0; right 0 11; left 1 3";

    private static readonly ReadOptions Window = new() { Duration = Duration.FromSeconds(0.15) };

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("trial,stimulus,unit1,unit2\n1,left,2,0\n2,right,0,11\n3,left,1,3\n", null)]
    [InlineData("Condition;A;B\nleft;2;0\nright;0;11\nleft;1,0;3\n", null)]
    [InlineData("stimulus\t17\t23\nleft\t2\t0\nright\t0\t11\nleft\t1\t3\n", null)]
    [InlineData("Trial,Stim,n1,n2\n1,left,2,0\n10,left,1,3\n2,right,0,11\n", null)]
    [InlineData(
        ",direction,n1,n2,licks,time_s\n0,left,2,0,4,0.5\n1,right,0,11,0,1.5\n2,left,1,3,2,2.5\n",
        "'licks', 'time_s'"
    )]
    [InlineData(
        "trial,stimulus,unit,count\n1,left,a,2\n1,left,b,0\n2,right,a,0\n2,right,b,11\n3,left,b,3\n3,left,a,1\n",
        null
    )]
    [InlineData(
        "trial,stimulus,cell,n_spikes\n1,left,a,2\n2,right,b,11\n3,left,a,1\n3,left,b,3\n",
        "2 pairs of a trial and a unit"
    )]
    [InlineData("stimulus,unit,spike count\nleft,a,2\nright,a,0\nleft,a,1\nleft,b,0\nright,b,11\nleft,b,3\n", null)]
    [InlineData(
        "block,trial,stim,tetrode,unit,count\n1,1,left,1,1,2\n1,2,right,2,1,11\n2,1,left,1,1,1\n2,1,left,2,1,3\n",
        "2 pairs"
    )]
    public void Tables_of_counts_hold_the_same_trials_however_they_are_laid_out(string text, string? remark)
    {
        var (trials, notes) = Read(scratch.Write("counts.csv", text), Window);

        Assert.Equal(Trials, trials);
        Assert.Equal(remark is null ? 1 : 2, notes.Length);
        Assert.Contains(remark ?? "read as spike counts", notes[^1], StringComparison.Ordinal);
    }

    [Fact]
    public void Several_columns_can_name_the_stimulus()
    {
        var path = scratch.Write("counts.csv", "orientation,contrast,u1,u2\n0,0.5,2,0\n90,1.0,0,1\n");

        Assert.Equal("0/0.5 2 0; 90/1 0 1", Read(path, Window).Trials);
        Assert.Equal("0 2 0; 90 0 1", Read(path, Window with { StimulusColumn = "Orientation" }).Trials);
    }

    [Fact]
    [Category(Needs.Python)]
    public async Task Arrays_of_counts_open_with_labels_of_numbers_or_text()
    {
        await Outside.PythonAsync(
            "-c",
            """
            import os, sys, numpy as np, scipy.io
            os.chdir(sys.argv[1])
            counts, names = np.array([[2, 0], [0, 11], [1, 3]]), ["left", "right", "left"]
            np.savez("a.npz", counts=counts, labels=names)
            np.savez_compressed("b.npz", X=np.asfortranarray(counts.T * 1.0), y=np.float32([0.1, 45, 0.1]))
            scipy.io.savemat("c.mat", {"data": {"counts": counts, "stimulus": np.array(names, object)}})
            np.save("d.npy", counts)
            np.save("names.npy", np.array(names, "S"))
            np.savez("e.npz", raster=counts[None], which=names)
            """,
            scratch.Folder
        );
        var listed = scratch.Write("names.txt", "stimulus\nleft\nright\nleft\n");

        Assert.Equal(Trials, Read(scratch["a.npz"], Window).Trials);
        Assert.Equal("0.1 2 0; 45 0 11; 0.1 1 3", Read(scratch["b.npz"], Window).Trials);
        Assert.Equal(Trials, Read(scratch["c.mat"], Window).Trials);
        Assert.Equal(Trials, Read(scratch["d.npy"], Window with { Stimuli = scratch["names.npy"] }).Trials);
        Assert.Equal(Trials, Read(scratch["d.npy"], Window with { Stimuli = listed }).Trials);
        Assert.Equal(
            Trials,
            Read(scratch["e.npz"], new() { BinWidth = Window.Duration!.Value, StimulusVariable = "which" }).Trials
        );
        await Tool.RefusesAsync(
            "names 4 trials",
            "analyze",
            scratch["d.npy"],
            "--duration",
            "1s",
            "--stimuli",
            scratch.Write("more.txt", "a\nb\na\nb")
        );
    }

    [Theory]
    [InlineData("stimulus,u1,u2\na,1,2\nb,3,4\na,2.5,1\n", "--duration 1s", "Line 4")]
    [InlineData("stimulus,u1,u2\na,1,2\nb,3,4\na,1,\n", "--duration 1s", "under 'u2' should be a spike count")]
    [InlineData("stimulus,u1,u2\na,1,2\nb,3,4\na,1,-1\n", "--duration 1s", "'-1'")]
    [InlineData("trial,stimulus,unit,count\n1,a,x,1\n1,a,x,2\n", "--duration 1s", "an earlier row")]
    [InlineData("trial,unit,count\n1,x,1\n2,x,2\n", "--duration 1s", "--stimulus-column")]
    [InlineData("stimulus,u1,u2\na,1,2\n", "--no-intervals", "--duration 150ms")]
    [InlineData("stimulus,u1,u2\na,1,2\n", "--duration 1s --bin 20ms", "Leave out --bin")]
    [InlineData("stimulus,u1,u2\na,1,2\n", "--window 0..1s", "cannot be changed")]
    [InlineData("stimulus,u1,u2\na,1,2\nb,1,2\n", "--duration 1s --discriminate a,c*", "No stimulus matches 'c*'")]
    [InlineData("stimulus,u1,u2\na,1,2\nb,1,2\n", "--duration 1s --discriminate a,*", "matches both")]
    [InlineData("stimulus,u1,u2\na,1,2\n", "--duration 1s --response counts --methods chain", "only the decoder")]
    public Task What_cannot_be_counts_is_refused_with_its_cause(string text, string options, string cause) =>
        Tool.RefusesAsync(cause, ["analyze", scratch.Write("counts.csv", text), .. options.Split(' ')]);

    private static (string Trials, string[] Notes) Read(string path, ReadOptions options)
    {
        using var file = RecordingFile.Read(path, options);
        var recording = file.ToRecording(options);
        int Count(Onset onset, int unit) =>
            recording.Spikes.Count(spike => spike.Unit == unit && spike.Tick - onset.Tick is >= 0 and < 150_000_000);
        var trials = recording.Onsets.Select(onset =>
            $"{onset.Stimulus} {string.Join(' ', recording.Units.Select((_, unit) => Count(onset, unit)))}"
        );
        return (string.Join("; ", trials), [.. file.Notes.Assumptions, .. file.Notes.Warnings]);
    }
}

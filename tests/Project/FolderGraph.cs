using System.Reflection;

namespace NoiseSynergy.Tests.Project;

/// <summary>Which folders under a root use which others, going by where each type's source file lies.</summary>
internal sealed class FolderGraph
{
    private const string LooseFiles = "(loose files)";

    private readonly ILookup<string, string[]> folders;
    private readonly Arrow[] arrows;

    /// <param name="assembly">Its symbols must lie beside it.</param>
    /// <param name="root">From the checkout, with forward slashes.</param>
    public FolderGraph(Assembly assembly, string root)
    {
        folders = SourceFiles.Under(root, assembly).ToLookup(source => source.Type, source => Folders(source.File));
        Assert.True(folders.Count > 0, $"No type of {assembly.GetName().Name} was traced to a file under {root}.");
        var between =
            from use in TypeUses.In(assembly)
            from user in folders[use.User]
            from used in folders[use.Used]
            where !user.SequenceEqual(used)
            select Between(user, used, $"{use.User} uses {use.Used}");
        arrows = [.. between.Distinct().OrderBy(arrow => arrow.Cause, StringComparer.Ordinal)];
    }

    /// <summary>Top folders that the order lacks, and uses of a later folder by an earlier one.</summary>
    public IEnumerable<string> Against(string[] order)
    {
        string[] all = [.. order, LooseFiles];
        var unlisted = folders.SelectMany(paths => paths).Select(path => path[0]).Except(all);
        bool IsBackward(Arrow arrow) => all.SkipWhile(folder => folder != arrow.From).Contains(arrow.To);
        var backward = arrows.Where(IsBackward).Select(arrow => $"Against the order: {arrow}");
        return unlisted.Select(folder => $"{folder} has no place in the order.").Concat(backward);
    }

    /// <summary>Every use that is part of a cycle among the folders and loose files of one parent.</summary>
    public IEnumerable<string> Cycles()
    {
        var next = arrows.Select(arrow => (arrow.From, arrow.To)).Distinct().ToLookup(to => to.From, to => to.To);
        bool Reaches(string from, string goal, HashSet<string> seen) =>
            from == goal || (seen.Add(from) && next[from].Any(folder => Reaches(folder, goal, seen)));
        return arrows.Where(arrow => Reaches(arrow.To, arrow.From, [])).Select(arrow => $"In a cycle: {arrow}");
    }

    private static string[] Folders(string file) => [.. file.Split('/')[..^1], LooseFiles];

    // The arrow joins the two siblings at which the paths part.
    private static Arrow Between(string[] user, string[] used, string cause)
    {
        var depth = user.AsSpan().CommonPrefixLength(used) + 1;
        return new(string.Join('/', user[..depth]), string.Join('/', used[..depth]), cause);
    }

    private sealed record Arrow(string From, string To, string Cause)
    {
        public override string ToString() => $"{From} -> {To}, as {Cause}";
    }
}

using NoiseSynergy.Streaming.Model;

namespace NoiseSynergy.Recordings.Model;

/// <summary>A file or folder that the user named, with what it takes to recognise its format.</summary>
internal sealed class InputPath
{
    /// <summary>More than the signature of any format.</summary>
    private const int StartLength = 520;
    private const int BufferBytes = 1 << 16;

    private readonly byte[] start = [];

    public InputPath(string path)
    {
        (Path, IsFolder) = (path, Directory.Exists(path));
        if (!IsFolder)
        {
            using var stream = Open(path);
            var bytes = new byte[StartLength];
            start = bytes[..stream.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false)];
        }
    }

    public string Path { get; }

    public bool IsFolder { get; }

    /// <summary>The first bytes of a file. A folder has none.</summary>
    public ReadOnlySpan<byte> Start => start;

    /// <summary>Null for a folder.</summary>
    public string? FileName => IsFolder ? null : System.IO.Path.GetFileName(Path);

    /// <summary>The folder itself, or the one that holds the file.</summary>
    public static string FolderOf(string path) =>
        Directory.Exists(path) ? path : System.IO.Path.GetDirectoryName(System.IO.Path.GetFullPath(path))!;

    /// <summary>The files that match a pattern, in a folder and up to so many levels below it.</summary>
    public static string[] Find(string folder, string pattern, int depth = 0) =>
        [
            .. Directory
                .EnumerateFiles(
                    folder,
                    pattern,
                    new EnumerationOptions { RecurseSubdirectories = depth > 0, MaxRecursionDepth = depth }
                )
                .Order(Names.Order),
        ];

    /// <summary>Opens a file that acquisition software may still be writing.</summary>
    public static FileStream Open(string path) =>
        File.Exists(path)
            ? new(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, BufferBytes)
            : throw Refuse.As(Refusal.NotFound, $"There is no file '{path}'. Check the path.");
}

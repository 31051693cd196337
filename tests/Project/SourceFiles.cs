using System.Reflection;
using System.Reflection.Metadata;
using System.Reflection.Metadata.Ecma335;

namespace NoiseSynergy.Tests.Project;

/// <summary>Finds in an assembly's symbols the file that each type is written in, whatever its namespace.</summary>
internal static class SourceFiles
{
    /// <summary>Marks the record that the compiler writes for a type with no code, such as an enum.</summary>
    private static readonly Guid TypeDefinitionDocuments = new("932E74BC-DBA9-4478-8D46-0F32A7BAB3D3");

    /// <summary>Outermost types, with their files' paths from the root. Generated files are left out.</summary>
    public static IEnumerable<(string Type, string File)> Under(string root, Assembly assembly)
    {
        using var stream = File.OpenRead(Path.ChangeExtension(assembly.Location, ".pdb"));
        using var provider = MetadataReaderProvider.FromPortablePdbStream(stream);
        var symbols = provider.GetMetadataReader();
        foreach (var (type, document) in Documents(assembly.ManifestModule, symbols).Distinct())
        {
            var parts = symbols.GetString(symbols.GetDocument(document).Name).Replace('\\', '/').Split($"/{root}/");
            if (parts is [_, .., var file] && !file.StartsWith("obj/", StringComparison.Ordinal))
            {
                yield return (TypeUses.Outermost(type.FullName!), file);
            }
        }
    }

    private static IEnumerable<(Type Type, DocumentHandle Document)> Documents(Module module, MetadataReader symbols)
    {
        foreach (var handle in symbols.MethodDebugInformation)
        {
            var method = MetadataTokens.GetToken(handle.ToDefinitionHandle());
            foreach (var point in symbols.GetMethodDebugInformation(handle).GetSequencePoints().Take(1))
            {
                yield return (module.ResolveMethod(method)!.DeclaringType!, point.Document);
            }
        }

        var records = symbols.CustomDebugInformation.Select(symbols.GetCustomDebugInformation);
        foreach (var record in records.Where(record => symbols.GetGuid(record.Kind) == TypeDefinitionDocuments))
        {
            var document = MetadataTokens.DocumentHandle(symbols.GetBlobReader(record.Value).ReadCompressedInteger());
            yield return (module.ResolveType(MetadataTokens.GetToken(record.Parent)), document);
        }
    }
}

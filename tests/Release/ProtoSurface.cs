using Google.Protobuf.Reflection;

namespace NoiseSynergy.Tests.Release;

/// <summary>Finds changes to proto files that break the wire format, the JSON or generated code.</summary>
internal static class ProtoSurface
{
    /// <summary>What held in the released files, and no longer holds in the current ones or their imports.</summary>
    public static IEnumerable<string> Breaks(
        IEnumerable<FileDescriptor> released,
        IEnumerable<FileDescriptor> current
    ) => released.SelectMany(Facts).Except(current.SelectMany(WithImports).Distinct().SelectMany(Facts));

    private static IEnumerable<FileDescriptor> WithImports(FileDescriptor file) =>
        file.Dependencies.SelectMany(WithImports).Append(file);

    // Python imports a message from the module of its file, so moving one to another file is a break as well.
    private static IEnumerable<string> Facts(FileDescriptor file) =>
        file
            .MessageTypes.SelectMany(Facts)
            .Concat(file.EnumTypes.SelectMany(Facts))
            .Concat(file.Services.SelectMany(service => service.Methods).Select(Fact))
            .Append($"package {file.Package}, namespace {file.GetOptions()?.CsharpNamespace}")
            .Select(fact => $"{file.Name}: {fact}");

    private static IEnumerable<string> Facts(MessageDescriptor message) =>
        [
            $"message {message.FullName}",
            .. message.Fields.InDeclarationOrder().Select(Fact),
            .. message.NestedTypes.SelectMany(Facts),
            .. message.EnumTypes.SelectMany(Facts),
        ];

    private static IEnumerable<string> Facts(EnumDescriptor type) =>
        type.Values.Select(value => $"value {type.FullName}.{value.Name} = {value.Number}");

    private static string Fact(FieldDescriptor field)
    {
        var label =
            field.IsRepeated ? "repeated"
            : field.HasPresence ? "optional"
            : "implicit";
        var type = $"{field.FieldType}{field.ToProto().TypeName}";
        var oneof = field.RealContainingOneof?.Name ?? "none";
        return $"{label} {type} {field.FullName} = {field.FieldNumber}, JSON {field.JsonName}, oneof {oneof}";
    }

    private static string Fact(MethodDescriptor method)
    {
        static string Side(bool streams, MessageDescriptor type) => (streams ? "stream " : "") + type.FullName;

        var request = Side(method.IsClientStreaming, method.InputType);
        return $"rpc {method.FullName}({request}) returns ({Side(method.IsServerStreaming, method.OutputType)})";
    }
}

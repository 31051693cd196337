using System.Globalization;
using System.Reflection;
using System.Runtime.CompilerServices;

namespace NoiseSynergy.Tests.Release;

/// <summary>Lists what a program can rely on in an assembly, one fact to a line. A break takes a line away.</summary>
internal static class PublicSurface
{
    private const BindingFlags Declared =
        BindingFlags.Public
        | BindingFlags.NonPublic
        | BindingFlags.Instance
        | BindingFlags.Static
        | BindingFlags.DeclaredOnly;

    public static IEnumerable<string> Of(Assembly assembly) =>
        assembly
            .GetExportedTypes()
            .SelectMany(type => Of(type).Select(fact => $"{type}: {fact}"))
            .Order(StringComparer.Ordinal);

    public static IEnumerable<string> Of(Type type)
    {
        var members = type.GetMembers(Declared);

        // These are one fact, because adding to them breaks callers too.
        var demanded = members.Where(member => member is MethodInfo { IsAbstract: true } || IsRequired(member));
        var demands = string.Join(", ", demanded.Select(member => member.Name).Order(StringComparer.Ordinal));
        string?[] facts =
        [
            $"{Kind(type)}, demands [{demands}]",
            type.IsSealed ? null : "can be derived from",
            type.BaseType is { } parent ? $"is {parent}" : null,
            .. type.GetInterfaces().Where(_ => !type.IsEnum).Select(face => $"is {face}"),
            .. members.OfType<FieldInfo>().Where(field => field.IsPublic || field.IsFamily).Select(Describe),
            .. members.OfType<MethodBase>().Where(method => method.IsPublic || method.IsFamily).Select(Describe),
        ];
        return facts.OfType<string>();
    }

    private static bool IsRequired(MemberInfo member) =>
        member is not Type && member.IsDefined(typeof(RequiredMemberAttribute));

    private static string Kind(Type type) =>
        type switch
        {
            { IsEnum: true } => type.IsDefined(typeof(FlagsAttribute)) ? "flags" : "enum",
            { IsValueType: true } => "struct",
            { IsInterface: true } => "interface",
            { IsAbstract: true } => type.IsSealed ? "static class" : "abstract class",
            _ => "class",
        };

    private static string Describe(FieldInfo field) =>
        field.IsLiteral
            ? $"const {field.FieldType} {field.Name} = {Text(field.GetRawConstantValue())}"
            : Words((field.IsFamily, "protected"), (field.IsStatic, "static"), (field.IsInitOnly, "readonly"))
                + $"{field.FieldType} {field.Name}";

    private static string Describe(MethodBase method)
    {
        var result = (method as MethodInfo)?.ReturnParameter;
        var modifiers = Words(
            (method.IsFamily, "protected"),
            (method.IsStatic, "static"),
            (method is { IsVirtual: true, IsFinal: false, DeclaringType.IsSealed: false }, "virtual"),
            (method.IsDefined(typeof(ExtensionAttribute)), "extension"),
            (result?.GetRequiredCustomModifiers().Contains(typeof(IsExternalInit)) == true, "init")
        );
        var parameters = string.Join(", ", method.GetParameters().Select(Describe));
        return $"{modifiers}{method.Name}({parameters}) -> {result?.ParameterType ?? typeof(void)}";
    }

    private static string Describe(ParameterInfo parameter) =>
        Words((parameter.IsOut, "out"), (parameter.IsDefined(typeof(ParamArrayAttribute)), "params"))
        + $"{parameter.ParameterType} {parameter.Name}"
        + (parameter.HasDefaultValue ? $" = {Text(parameter.RawDefaultValue)}" : "");

    private static string Words(params (bool Applies, string Word)[] words) =>
        string.Concat(words.Where(word => word.Applies).Select(word => word.Word + " "));

    private static string Text(object? value) =>
        value is null ? "default" : $"'{Convert.ToString(value, CultureInfo.InvariantCulture)}'";
}

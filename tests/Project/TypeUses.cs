using ArchUnitNET.Loader;
using Mono.Cecil;
using Assembly = System.Reflection.Assembly;

namespace NoiseSynergy.Tests.Project;

/// <summary>
/// Which types of an assembly use which others. Nested types, closures and state machines count as their outermost
/// type. The compiler copies a constant's value to where it is used, so such a use is not seen.
/// </summary>
internal static class TypeUses
{
    public static IEnumerable<(string User, string Used)> In(Assembly assembly) =>
        Declared(assembly)
            .Concat(InBodies(assembly))
            .Select(use => (Outermost(use.User), Outermost(use.Used)))
            .Distinct();

    public static string Outermost(string fullName) => fullName.Split('+', '/', '[', '&')[0];

    private static IEnumerable<(string User, string Used)> Declared(Assembly assembly) =>
        from type in new ArchLoader().LoadAssembly(assembly).Build().Types
        from dependency in type.Dependencies
        from used in dependency.TargetGenericArguments.SelectMany(Types).Append(dependency.Target)
        select (type.FullName, used.FullName);

    private static IEnumerable<ArchUnitNET.Domain.IType> Types(ArchUnitNET.Domain.GenericArgument argument) =>
        argument.GenericArguments.SelectMany(Types).Append(argument.Type);

    // ArchUnitNET does not follow async lambdas, nor async methods in an optimised build, so every body is also read
    // with the library that it is built on.
    private static List<(string User, string Used)> InBodies(Assembly assembly)
    {
        using var module = ModuleDefinition.ReadModule(assembly.Location);
        var uses =
            from type in module.GetTypes()
            from method in type.Methods.Where(method => method.HasBody)
            from operand in method.Body.Instructions.Select(instruction => instruction.Operand)
            from used in Mentioned(operand).SelectMany(Parts)
            select (type.FullName, used.FullName);
        return [.. uses];
    }

    private static IEnumerable<TypeReference> Mentioned(object? operand) =>
        operand switch
        {
            TypeReference type => [type],
            FieldReference field => [field.DeclaringType, field.FieldType],
            GenericInstanceMethod method => [.. method.GenericArguments, .. Mentioned(method.ElementMethod)],
            MethodReference method =>
            [
                method.DeclaringType,
                method.ReturnType,
                .. method.Parameters.Select(parameter => parameter.ParameterType),
            ],
            _ => [],
        };

    private static IEnumerable<TypeReference> Parts(TypeReference type) =>
        type switch
        {
            GenericInstanceType generic => [generic.ElementType, .. generic.GenericArguments.SelectMany(Parts)],
            TypeSpecification wrapped => Parts(wrapped.ElementType),
            _ => [type],
        };
}

using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using System.Runtime.CompilerServices;

namespace Emulator.Daemon.Hosting;

/// <summary>Has the JIT compiler do its work beforehand, for code that cannot be rehearsed.</summary>
internal static class Compiler
{
    private const BindingFlags Own =
        BindingFlags.DeclaredOnly | BindingFlags.Instance | BindingFlags.Static | BindingFlags.Public | BindingFlags.NonPublic;

    /// <summary>All methods of these types and of their lambdas, but for the generic ones.</summary>
    [UnconditionalSuppressMessage("Trimming", "IL2075", Justification = "Only a program that is not trimmed has a compiler.")]
    public static void Prepare(params Type[] types)
    {
        foreach (var type in types)
        {
            foreach (var method in type.GetMethods(Own).Where(method => !method.ContainsGenericParameters && !method.IsAbstract))
            {
                RuntimeHelpers.PrepareMethod(method.MethodHandle);
            }

            Prepare(type.GetNestedTypes(Own));
        }
    }
}

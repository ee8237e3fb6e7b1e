using System.Reflection;
using System.Runtime.CompilerServices;
using Emulator.Daemon.Records;
using Emulator.Experiments.Probing;
using Emulator.Experiments.Running;
using Emulator.Router.Runtime;

namespace Emulator.Live.Running;

/// <summary>
/// Compiles what a session runs at an event beforehand. The compiler would otherwise hold up the first event's probes.
/// </summary>
internal static class Precompiled
{
    private const BindingFlags Own =
        BindingFlags.DeclaredOnly | BindingFlags.Instance | BindingFlags.Static | BindingFlags.Public | BindingFlags.NonPublic;

    public static void Session()
    {
        Array.ForEach(
            [typeof(LabSession), typeof(Faults), typeof(Prober), typeof(ProbeStream), typeof(ProbePauses), typeof(LiveNetwork)],
            Compile
        );

        // The serialiser prepares each type on first use, and compiles its setters on the second.
        RouterEvent[] news =
        [
            new BfdChanged(0, false),
            new AdjacencyDown(0, default, default),
            new LspLost("t", 0, default, true, default, default, default(Wire.Ipv4)),
            new TrafficMoved("t", [default], default),
        ];
        foreach (var each in Enumerable.Repeat(news, 3).SelectMany(round => round))
        {
            JsonText.Read<RouterEvent>(JsonText.Of(each), nameof(Precompiled));
        }
    }

    private static void Compile(Type type)
    {
        foreach (var method in type.GetMethods(Own).Where(method => !method.ContainsGenericParameters && !method.IsAbstract))
        {
            RuntimeHelpers.PrepareMethod(method.MethodHandle);
        }

        Array.ForEach(type.GetNestedTypes(Own), Compile);
    }
}

namespace Emulator.Protection;

/// <summary>Which schemes can protect one tunnel together, and which can run in one network.</summary>
internal static class SchemeMix
{
    /// <summary>The scheme of a lab that names none. Routers also run it for whatever a plan does not cover.</summary>
    public const string DefaultScheme = "ssr";

    /// <summary>Why these schemes cannot protect one tunnel, with the fix; null if they can.</summary>
    public static (string Cause, string Fix)? ConflictOnTunnel(IReadOnlyList<IScheme> schemes)
    {
        const string fix = "Name one scheme, or a local and an end-to-end one, as in [bypass, ssr].";
        if (schemes.Count < 2)
        {
            return null;
        }

        if (schemes.FirstOrDefault(scheme => scheme.Family.Pairing == Pairing.Alone) is { } alone)
        {
            return ($"{alone.Name} takes a tunnel round failures in a way of its own, which no second scheme can join.", fix);
        }

        return
            schemes.GroupBy(scheme => scheme.Family.Pairing).FirstOrDefault(same => same.Count() > 1)?.ToList()
                is [var one, var other, ..]
            ? (
                $"{one.Name} and {other.Name} are both {one.Family.Name} schemes, and would each want to switch the same traffic.",
                fix
            )
            : null;
    }

    /// <summary>Why these different schemes cannot run in one network, with the fix; null if they can.</summary>
    public static (string Cause, string Fix)? ConflictInNetwork(IReadOnlyList<IScheme> schemes)
    {
        if (schemes.Count > 1 && schemes.FirstOrDefault(scheme => scheme.WhyAlone is not null) is { } alone)
        {
            return (
                $"{alone.Name} cannot run beside {schemes.First(other => other != alone).Name}: {alone.WhyAlone}.",
                "Give all tunnels the same scheme."
            );
        }

        if (schemes.Where(scheme => scheme.Family.RepairsByDestination).ToList() is [var first, var second, ..])
        {
            return (
                $"{first.Name} and {second.Name} cannot run together: a router has one repair for each destination.",
                "Choose one of them."
            );
        }

        return
            schemes.Where(scheme => scheme.IpRouting != IpRouting.ControlOnly).DistinctBy(scheme => scheme.IpRouting).ToList()
                is [var one, var other, ..]
            ? (
                $"{one.Name} and {other.Name} need different IP routes, and a router has only one routing table.",
                "Let both use equal-cost paths, or neither."
            )
            : null;
    }
}

using Emulator.Wire;

namespace Emulator.Router.Ospf;

/// <summary>The designated router of a link and its backup, each by its address on the link; zero for none.</summary>
internal readonly record struct Designation(Ipv4 Designated, Ipv4 Backup)
{
    public bool Includes(Ipv4 address) => Designated == address || Backup == address;
}

/// <summary>A router on a broadcast link, and what its hellos declare.</summary>
internal readonly record struct Candidate(Ipv4 RouterId, Ipv4 Address, byte Priority, Designation Declared)
{
    public bool ClaimsDesignated => Declared.Designated == Address;

    public bool ClaimsBackup => Declared.Backup == Address;
}

/// <summary>The election of the designated router (RFC 2328, 9.4).</summary>
internal static class Election
{
    /// <param name="others">The neighbours that have heard us.</param>
    public static Designation Hold(Candidate self, IReadOnlyList<Candidate> others)
    {
        var first = Count([self, .. others]);
        var again = self with { Declared = first };

        // Step 4: a router whose own role has changed counts again, so that it never holds both.
        return again.ClaimsDesignated == self.ClaimsDesignated && again.ClaimsBackup == self.ClaimsBackup
            ? first
            : Count([again, .. others]);
    }

    /// <summary>Steps 2 and 3. Whoever holds a role keeps it against a better newcomer.</summary>
    private static Designation Count(Candidate[] routers)
    {
        var ranked = routers
            .Where(router => router.Priority > 0)
            .OrderByDescending(router => (router.Priority, router.RouterId.Value))
            .ToList();
        var backup = ranked
            .Where(router => !router.ClaimsDesignated)
            .OrderBy(router => !router.ClaimsBackup)
            .FirstOrDefault()
            .Address;
        return new Designation(
            ranked.Where(router => router.ClaimsDesignated).Select(router => router.Address).FirstOrDefault(backup),
            backup
        );
    }
}

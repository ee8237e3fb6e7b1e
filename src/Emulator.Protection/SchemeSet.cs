using Emulator.Model;

namespace Emulator.Protection;

/// <summary>Makes the schemes of one lab or router from their names, each once.</summary>
internal sealed class SchemeSet
{
    private readonly Func<string, IScheme> create;
    private readonly Dictionary<string, IScheme> byName = [];

    /// <param name="own">A program's own scheme, in place of the one that <paramref name="usual"/> names.</param>
    public SchemeSet(Func<string, IScheme> create, string usual, IScheme? own = null)
    {
        this.create = create;
        Usual = own ?? Named(usual);
    }

    /// <summary>For the tunnels that name none.</summary>
    public IScheme Usual { get; }

    public IScheme Named(string name) => byName.TryGetValue(name, out var scheme) ? scheme : byName[name] = create(name);

    public IReadOnlyList<IScheme> Of(Tunnel tunnel) =>
        Of(tunnel.Schemes, tunnel.Planned?.Backup is not null || tunnel.StandbyPath is not null);

    /// <summary>A tunnel's schemes, with the local one first. A planned or explicit backup adds a standby to a local scheme.</summary>
    public IReadOnlyList<IScheme> Of(IReadOnlyList<string> names, bool hasPlannedBackup)
    {
        List<IScheme> schemes = names is [] ? [Usual] : [.. names.Select(Named).OrderBy(scheme => scheme.Family.Pairing)];
        if (hasPlannedBackup && schemes is [{ Family.Pairing: Pairing.Local }])
        {
            schemes.Add(Named(SchemeMix.DefaultScheme));
        }

        return schemes;
    }

    /// <summary>The usual scheme, and every other that one of these tunnels has.</summary>
    public List<IScheme> InUse(IEnumerable<Tunnel> tunnels) => [.. tunnels.SelectMany(Of).Prepend(Usual).Distinct()];
}

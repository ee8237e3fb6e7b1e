using Emulator.Tests.Support;

namespace Emulator.Tests.Live;

/// <summary>Network namespaces that a test wires by itself, as containerlab would.</summary>
internal sealed class Spaces : IDisposable
{
    private readonly string prefix = Rig.NewName();
    private readonly string[] nodes;
    private int lastIndex = 10;

    public Spaces(params IEnumerable<string> nodes)
    {
        Rig.NeedsRoot();
        this.nodes = [.. nodes];
        foreach (var node in this.nodes)
        {
            Rig.Ip($"netns add {this[node]}");
            Rig.Ip($"-n {this[node]} link set lo up");
        }
    }

    public string this[string node] => $"{prefix}-{node}";

    /// <summary>Each end is NODE:INTERFACE. Offloads stay on.</summary>
    public void Link(string a, string b, int mtu)
    {
        Rig.Ip($"link add {End(a)} type veth peer {End(b)}");
        Array.ForEach([a, b], end => Rig.Ip($"-n {this[end.Split(':')[0]]} link set {end.Split(':')[1]} up"));

        string End(string end) => $"name {end.Split(':')[1]} index {++lastIndex} mtu {mtu} netns {this[end.Split(':')[0]]}";
    }

    public Outcome Run(string node, string command) => Shell.Run("ip", $"netns exec {this[node]} {command}".Split(' '));

    public void Dispose() => Array.ForEach(nodes, node => Rig.Ip($"netns delete {this[node]}"));
}

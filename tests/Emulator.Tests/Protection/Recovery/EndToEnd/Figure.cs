using Emulator.Experiments;
using Emulator.Model;
using Emulator.Protection;
using Emulator.Protection.Recovery.EndToEnd;

namespace Emulator.Tests.Protection.Recovery.EndToEnd;

/// <summary>A small network written as a paper draws it: routers are numbers, and bandwidths are in Mbit/s.</summary>
internal sealed class Figure
{
    /// <param name="links">Such as "1-2:50 2-3", where 50 is a capacity.</param>
    public Figure(string links)
    {
        var numbers = links.Split(' ').Select(link => Array.ConvertAll(link.Split('-', ':'), int.Parse)).ToList();
        var network = new Network(
            [.. Enumerable.Range(0, numbers.Max(n => Math.Max(n[0], n[1])) + 1).Select(router => new Node($"{router}"))],
            [
                .. numbers.Select(n => new Link($"{n[0]}-{n[1]}", n[0], n[1])
                {
                    Capacity = n.Length > 2 ? n[2] * Units.Mega : null,
                }),
            ]
        );
        State = new NetworkState(new FailureSet(network, Against.Links), Reservation.Shared);
    }

    public NetworkState State { get; }

    /// <param name="options">Such as "delta=0.5".</param>
    public static IOnlineScheme Scheme(string name, params string[] options) =>
        (IOnlineScheme)
            SchemeCatalog
                .Find(name)!
                .Create(
                    new SchemeOptions(options.Select(option => option.Split('=')).ToDictionary(pair => pair[0], pair => pair[1]))
                );

    public static Tunnel Demand(int from, int to, int megabits) => new("t", from, to, megabits * Units.Mega);

    public Route Path(params int[] routers) =>
        new([
            .. routers.Zip(routers.Skip(1), (from, to) =>
                State.Network.Leaving(from).ToArray().First(arc => State.Network.To(arc) == to)
            ),
        ]);

    public BackupRequest Request(int megabits, params int[] working) =>
        BackupRequest.For(State.Failures, Demand(working[0], working[^1], megabits), Path(working));

    /// <summary>Reserves spare capacity along a path against the failure of one link.</summary>
    public void Reserve(int megabits, (int A, int B) against, params int[] path) =>
        State.AddBackup(Path(path), [Arc.Link(Path(against.A, against.B).Arcs[0])], megabits * Units.Mega);
}

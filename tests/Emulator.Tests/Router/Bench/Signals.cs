using Emulator.Router.TrafficEngineering;
using Emulator.Wire;
using Emulator.Wire.Rsvp;

namespace Emulator.Tests.Router.Bench;

/// <summary>The RSVP messages of an LSP that crosses the bench from west to east.</summary>
internal static class Signals
{
    public static RsvpMessage Path(this RouterBench bench, ushort lspId = 1, long bandwidth = 10_000_000) =>
        new(RsvpMessageType.Path)
        {
            Session = new Session(bench.East.RouterId, TunnelId: 1, bench.West.RouterId),
            Sender = new Sender(bench.West.RouterId, lspId),
            ExplicitRoute = [new(bench.West.Facing), new(bench.East.Address)],
            LabelRequest = (ushort)EtherType.Ipv4,
            SessionAttribute = new SessionAttribute(7, 7, SessionFlags.SharedExplicit, "t"),
            Tspec = WireBandwidth.Tspec(bandwidth),
            Adspec = Adspec.Default(1500),
        };

    public static RsvpMessage Resv(this RsvpMessage path, int label, params RecordedHop[] recorded) =>
        new(RsvpMessageType.Resv)
        {
            Session = path.Session,
            Style = ReservationStyle.SharedExplicit,
            Flowspec = path.Tspec,
            Filters = [new FilterSpec(LspKey.Of(path).Sender, label, recorded)],
        };

    public static RsvpMessage Tear(this RsvpMessage path) => path with { Type = RsvpMessageType.PathTear, ExplicitRoute = [] };

    /// <summary>Sets an LSP up, and returns the label that the router has given it.</summary>
    public static int Establish(this RouterBench bench, RsvpMessage path, int label = 77)
    {
        bench.West.Send(path);
        bench.East.Send(path.Resv(label));
        return bench.West.LabelOf(path);
    }

    /// <summary>The label in the latest Resv that a neighbour has heard for a Path.</summary>
    public static int LabelOf(this ScriptedNeighbour neighbour, RsvpMessage path) =>
        Assert.NotNull(
            neighbour
                .Rsvp(RsvpMessageType.Resv)
                .SelectMany(resv => resv.Filters)
                .Last(filter => filter.Sender == path.Sender)
                .Label
        );

    /// <summary>Sends a packet under these labels, and returns the labels with which it reaches the east; null if it does not.</summary>
    public static int[]? Carries(this RouterBench bench, ScriptedNeighbour from, params int[] labels)
    {
        var before = bench.East.Heard.Count;
        from.SendUdp(new Ipv4Header(from.Address, Ipv4.Parse("192.0.2.1"), IpProtocol.Udp, 64), 9, [], labels);
        return bench.East.Heard.Skip(before).FirstOrDefault(packet => packet.Header.Source == from.Address)?.Labels;
    }
}

using Emulator.Router.Forwarding;
using Emulator.Router.Runtime;
using Emulator.Router.TrafficEngineering;
using Emulator.Wire;
using Emulator.Wire.Rsvp;

namespace Emulator.Router.Recovery.LocalRepair;

/// <summary>
/// A detour or a bypass tunnel's LSP, at the router where it begins. RFC 4090 has no way to share capacity between backups, so
/// it carries the objects of RFC 4872 like any other shared backup, and each hop books it in its row of G.
/// </summary>
internal sealed class BackupLsp
{
    private readonly LocalRepairs repairs;
    private readonly Action established;
    private readonly Action<Ipv4?> lost;
    private readonly Alarm timeout;
    private RsvpMessage path;

    /// <param name="lost">Given an address of the link at fault, if the news names one.</param>
    public BackupLsp(LocalRepairs repairs, RsvpMessage path, FailureId[] failures, Action established, Action<Ipv4?> lost)
    {
        (this.repairs, this.established, this.lost) = (repairs, established, lost);
        Key = new LspKey(path.Session!.Value, path.Sender!.Value);
        timeout = repairs.Router.Timers.Create(() => Lost(null));
        timeout.Set(repairs.Router.Settings.Signalling.SetupTimeout);
        repairs.Originated.Add(Key, this);
        repairs.Rsvp.Originate(
            this.path = path with
            {
                PrimaryPathRoute = failures,
                Protection = new Wire.Rsvp.Protection
                {
                    Protecting = true,
                    Secondary = true,
                    LspFlags = LspProtectionType.ReroutingWithoutExtraTraffic,
                },
            }
        );
    }

    public LspKey Key { get; }

    /// <summary>Null until the Resv has arrived.</summary>
    public LabelHop? Out { get; private set; }

    public void Established(LabelHop hop)
    {
        Out = hop;
        timeout.Cancel();
        established();
    }

    public void Lost(Ipv4? where)
    {
        Close();
        lost(where);
    }

    public void Activate() =>
        Change(path with { Protection = path.Protection!.Value with { Secondary = false, Operational = true } });

    /// <summary>No hop can refuse less, so this needs no new LSP.</summary>
    public void Shrink(long bandwidth) => Change(path with { Tspec = TokenBucket.Of(WireBandwidth.RoundedDown(bandwidth)) });

    public void Close()
    {
        Out = null;
        timeout.Cancel();
        if (repairs.Originated.GetValueOrDefault(Key) == this)
        {
            repairs.Originated.Remove(Key);
            if (repairs.Rsvp.Lsps.Find(Key) is { } state && !repairs.Merger.Holds(state))
            {
                repairs.Rsvp.Lsps.Tear(state);
            }
        }
    }

    private void Change(RsvpMessage changed)
    {
        // State that is gone has its news on the way, and must not be signalled anew.
        if (changed != path && repairs.Rsvp.Lsps.Find(Key) is not null)
        {
            repairs.Rsvp.Originate(path = changed);
        }
    }
}

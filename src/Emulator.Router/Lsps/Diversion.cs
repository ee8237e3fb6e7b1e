using Emulator.Router.Forwarding;
using Emulator.Router.Rsvp;
using Emulator.Router.Runtime;
using Emulator.Wire;
using Emulator.Wire.Rsvp;

namespace Emulator.Router.Lsps;

/// <summary>A backup that leaves an LSP at this router, and rejoins it further on.</summary>
internal interface IDiversionBackup
{
    /// <summary>The address at the far end of each of its links.</summary>
    Ipv4[] Hops { get; }

    /// <summary>What replaces the LSP's entry in the label table; null while the backup is not ready.</summary>
    LabelHop? Hop { get; }

    /// <summary>The LSP that the traffic moves into. A hierarchical table moves all that share one with a single write.</summary>
    LspInstance? Instance { get; }

    /// <summary>The setup priority of the LSP that it protects.</summary>
    int Priority { get; }

    /// <summary>Tells the routers along the backup that traffic has moved to it.</summary>
    void Activate();
}

/// <summary>
/// A protection switch at a hop of an LSP, made without asking its ingress (RFC 4090, 6.5; RFC 4873, 4.2). Traffic moves
/// first. Then the backup's hops hear of it, and the ingress hears that it should reroute.
/// </summary>
internal sealed class Diversion
{
    private readonly Ingress ingress;
    private readonly LspState lsp;
    private readonly IDiversionBackup backup;
    private readonly Ipv4 reportedAddress;
    private readonly TableWrite write;

    /// <param name="reportedAddress">How this router names the place of the repair to the ingress.</param>
    public Diversion(Ingress ingress, LspState lsp, IDiversionBackup backup, LspLoss loss, Ipv4 reportedAddress)
    {
        this.ingress = ingress;
        this.lsp = lsp;
        this.backup = backup;
        this.reportedAddress = reportedAddress;
        ingress.Router.Host.Report(
            new LspLost(
                lsp.Name,
                lsp.Key.Sender.LspId,
                LspRole.Working,
                CarriedTraffic: true,
                loss.Cause,
                loss.Notice,
                loss.Where
            )
        );
        ingress.Lsps.DropDownstream(lsp);
        write = ingress.Router.TableWriter.Create(Complete);
        write.Request(backup.Priority, group: backup.Instance);
    }

    public bool IsWriting => write.IsPending;

    /// <summary>Follows the backup to a new label.</summary>
    public void Relabel()
    {
        if (!IsWriting && backup.Hop is { } hop && ingress.Lsps.Contains(lsp))
        {
            ingress.Lsps.Reserve(lsp, hop);
        }
    }

    /// <summary>The backup has failed too, so the LSP is lost.</summary>
    public void Fail(Ipv4 where)
    {
        Cancel();
        if (ingress.Lsps.Contains(lsp))
        {
            ingress.Lsps.Fail(lsp, RsvpErrors.NoRoute(where));
        }
    }

    public void Cancel() => write.Cancel();

    private void Complete()
    {
        if (backup.Hop is not null && ingress.Lsps.Contains(lsp))
        {
            Relabel();
            ingress.Router.Host.Report(new SegmentSwitched(lsp.Name, lsp.Key.Sender.LspId, backup.Hops));
            backup.Activate();
            ingress.Lsps.Report(lsp, new RsvpError(reportedAddress, 0, RsvpErrorCode.Notify, NotifyValue.LocallyRepaired));
        }
    }
}

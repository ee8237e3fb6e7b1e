using Emulator.Model;

namespace Emulator.Protection.Recovery.EndToEnd.Arrivals;

/// <summary>A tunnel that has been admitted. Its backup may move; its working path stays.</summary>
internal sealed class Call(BackupRequest request)
{
    public BackupRequest Request => request;

    public Route? Backup { get; set; }

    /// <summary>Its provisioned backups, kept once the adjustment phase has looked them up.</summary>
    public Route[]? Candidates { get; set; }

    /// <summary>Whether a failure that some other path avoids would take it down.</summary>
    public bool IsExposed => request.Trapped > 0 || (request.Failures.Length > 0 && Backup is null);

    public Placement Placement => new(request.Tunnel, request.Working, Backup);
}

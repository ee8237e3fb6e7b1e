using Emulator.Model;
using Emulator.Protection;

namespace Emulator.Experiments.Studies;

/// <summary>A family whose schemes can take requests as they arrive and leave.</summary>
internal interface IFamilyStudy
{
    /// <summary>Its own figures. Each is null for a network of another family.</summary>
    IEnumerable<Measure> Measures { get; }

    /// <summary>An empty network, for a scheme that has <see cref="IScheme.PlacesOnArrival"/>.</summary>
    StudiedNetwork Begin(IScheme scheme, FailureSet failures);
}

/// <summary>
/// One scheme's network during one run. As in the papers, a request is blocked unless it gets all the protection that the
/// topology allows.
/// </summary>
internal abstract class StudiedNetwork
{
    /// <summary>Whether the last request's backups added less spare capacity than they would need alone.</summary>
    public bool LastShared { get; protected set; }

    public static StudiedNetwork For(IScheme scheme, FailureSet failures) =>
        FamilyParts.Of<IFamilyStudy>(scheme.Family)?.Begin(scheme, failures)
        ?? throw new InvalidOperationException($"The family {scheme.Family.Name} cannot be studied.");

    /// <summary>Returns what releases the request again, or null when it is blocked.</summary>
    public abstract Action? Offer(Tunnel tunnel, CancellationToken stop);

    /// <summary>The requests that are being carried, in order of arrival.</summary>
    public abstract Plan Snapshot();
}

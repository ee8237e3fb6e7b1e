using Emulator.Router.TrafficEngineering;
using Emulator.Wire.Rsvp;

namespace Emulator.Router.Rsvp;

/// <summary>The moments in an LSP's life at a hop at which BFD and the families of protection have a say.</summary>
internal interface ILspExtension
{
    /// <summary>Whether the Path that was just prepared joins another LSP here, and takes its label from that.</summary>
    bool MergesHere => false;

    /// <summary>A Path as this router should route, book and pass it on, or the reason to refuse it.</summary>
    (RsvpMessage Path, RsvpError? Problem) Prepare(RsvpMessage path, RsvpNeighbour? from) => (path, null);

    /// <summary>The Path that was just prepared has been accepted, be it new, changed or a refresh.</summary>
    void Accepted(LspState lsp) { }

    /// <summary>Whether the packets of an LSP that ends here go on in another, so that it cannot have a null label.</summary>
    bool GoesOn(LspState lsp) => false;

    /// <summary>What the outgoing arc should book for a Path.</summary>
    Booking Adjust(Booking booking, RsvpMessage path) => booking;

    /// <summary>The LSP has a new outgoing label.</summary>
    void Reserved(LspState lsp) { }

    /// <summary>A Resv has been accepted, and <see cref="LspState.Recorded"/> is its route.</summary>
    void Recorded(LspState lsp) { }

    /// <summary>The LSP's reservation is gone, and its path state stays.</summary>
    void Unreserved(LspState lsp) { }

    /// <summary>The LSP's next link has failed. Unless it is diverted now, it is removed.</summary>
    void Cut(LspState lsp) { }

    void Removed(LspState lsp) { }

    /// <summary>Whether an LSP that has lost its upstream part goes on all the same.</summary>
    bool Holds(LspState lsp) => false;

    /// <summary>The news of a failure as it should travel on upstream; null when this router has repaired the LSP.</summary>
    RsvpError? Notified(LspState lsp, RsvpError error) => error;

    /// <summary>Whether a PathErr was meant for this router, and goes no further.</summary>
    bool Intercepts(LspState lsp, RsvpError error) => false;

    /// <summary>An error as the routers upstream can understand it.</summary>
    RsvpError Blame(LspState lsp, RsvpError error) => error;

    /// <summary>A message as another domain may see it.</summary>
    RsvpMessage Conceal(RsvpMessage message) => message;
}

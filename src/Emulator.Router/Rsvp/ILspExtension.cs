using Emulator.Router.TrafficEngineering;
using Emulator.Wire.Rsvp;

namespace Emulator.Router.Rsvp;

/// <summary>The moments in an LSP's life at which local repair, segment recovery and hidden domains have a say.</summary>
internal interface ILspExtension
{
    /// <summary>Whether the Path that was just prepared joins another LSP here, and takes its label from that.</summary>
    bool MergesHere => false;

    /// <summary>A Path as this router should route, book and pass it on, or the reason to refuse it.</summary>
    (RsvpMessage Path, RsvpError? Problem) Prepare(RsvpMessage path, RsvpNeighbour? from);

    /// <summary>The Path that was just prepared has been taken, be it new, changed or a refresh.</summary>
    void Took(LspState lsp);

    Booking Adjust(Booking booking, RsvpMessage path) => booking;

    /// <summary>The LSP has a new outgoing label.</summary>
    void Reserved(LspState lsp);

    /// <summary>A Resv has been taken, with the route that it recorded downstream.</summary>
    void Recorded(LspState lsp, RecordedHop[] recorded) { }

    /// <summary>The LSP's reservation is gone, and its path state stays.</summary>
    void Unreserved(LspState lsp) { }

    /// <summary>The LSP's next link has failed. Unless it is diverted now, it is removed.</summary>
    void Cut(LspState lsp) { }

    void Removed(LspState lsp);

    /// <summary>Whether an LSP that has lost its upstream part goes on all the same.</summary>
    bool Holds(LspState lsp);

    /// <summary>The news of a failure as it should climb on; null when this router has repaired it.</summary>
    RsvpError? Notified(LspState lsp, RsvpError error) => error;

    /// <summary>Whether a PathErr was meant for this router, and goes no further.</summary>
    bool Intercepts(LspState lsp, RsvpError error);

    /// <summary>An error as the routers upstream can understand it.</summary>
    RsvpError Blame(LspState lsp, RsvpError error) => error;

    /// <summary>A message as another domain may see it.</summary>
    RsvpMessage Conceal(RsvpMessage message) => message;
}

using Emulator.Router.TrafficEngineering;
using Emulator.Wire.Rsvp;

namespace Emulator.Router.Rsvp;

/// <summary>All extensions of one router, in the order in which they were added. Each ignores the LSPs that are not its own.</summary>
internal sealed class LspExtensions
{
    private readonly List<ILspExtension> all = [];

    public bool MergesHere => all.Exists(extension => extension.MergesHere);

    public void Add(ILspExtension extension) => all.Add(extension);

    /// <summary>Tells each of them of a change to an LSP.</summary>
    public void Tell(LspState lsp, Action<ILspExtension, LspState> news)
    {
        foreach (var extension in all)
        {
            news(extension, lsp);
        }
    }

    public (RsvpMessage Path, RsvpError? Problem) Prepare(RsvpMessage path, RsvpNeighbour? from)
    {
        foreach (var extension in all)
        {
            (path, var problem) = extension.Prepare(path, from);
            if (problem is not null)
            {
                return (path, problem);
            }
        }

        return (path, null);
    }

    public Booking Adjust(Booking booking, RsvpMessage path) =>
        all.Aggregate(booking, (adjusted, extension) => extension.Adjust(adjusted, path));

    public bool GoesOn(LspState lsp) => all.Exists(extension => extension.GoesOn(lsp));

    public bool Holds(LspState lsp) => all.Exists(extension => extension.Holds(lsp));

    public bool Intercepts(LspState lsp, RsvpError error) => all.Exists(extension => extension.Intercepts(lsp, error));

    public RsvpError? Notified(LspState lsp, RsvpError error) =>
        all.Aggregate((RsvpError?)error, (news, extension) => news is { } left ? extension.Notified(lsp, left) : null);

    public RsvpError Blame(LspState lsp, RsvpError error) =>
        all.Aggregate(error, (blamed, extension) => extension.Blame(lsp, blamed));

    public RsvpMessage Conceal(RsvpMessage message) =>
        all.Aggregate(message, (concealed, extension) => extension.Conceal(concealed));
}

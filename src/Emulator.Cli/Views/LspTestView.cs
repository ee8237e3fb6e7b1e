using Emulator.Router.Oam;
using Emulator.Wire.Mpls;

namespace Emulator.Cli.Views;

internal static class LspTestView
{
    public static Listing Ping(LspTestResult[] results, Naming names) =>
        Listing.Of(
            results.Select(lsp => (Lsp: lsp, Answers: lsp.Answers.OfType<EchoAnswer>().ToList())),
            new("Role", row => row.Lsp.Role),
            new("LSP", row => row.Lsp.LspId),
            new("Sent", row => row.Lsp.Answers.Count),
            new("Answered", row => row.Answers.Count),
            new("By", row => names.Router(row.Answers.LastOrDefault()?.From)),
            new("Code", row => (row.Answers.Find(answer => answer.Code != EchoCode.Egress) ?? row.Answers.LastOrDefault())?.Code),
            new("Least ms", row => row.Answers.Min(answer => (TimeSpan?)answer.RoundTrip)),
            new("Most ms", row => row.Answers.Max(answer => (TimeSpan?)answer.RoundTrip))
        );

    /// <summary>Each hop, with the labels that it was sent.</summary>
    public static Listing Trace(LspTestResult[] results, Naming names) =>
        Listing.Of(
            results.SelectMany(lsp =>
                lsp.Answers.Select(
                    (answer, index) =>
                        (Lsp: lsp, Hop: index + 1, Answer: answer, Sent: index == 0 ? lsp.Exit : lsp.Answers[index - 1]?.Next)
                )
            ),
            new("Role", row => row.Lsp.Role),
            new("LSP", row => row.Lsp.LspId),
            new("Hop", row => row.Hop),
            new("Router", row => names.Router(row.Answer?.From)),
            new("Labels", row => row.Sent?.Labels.Select(label => $"{label}")),
            new("Code", row => row.Answer?.Code),
            new("Round trip ms", row => row.Answer?.RoundTrip)
        );
}

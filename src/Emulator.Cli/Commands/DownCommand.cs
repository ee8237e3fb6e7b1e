using System.CommandLine;
using Emulator.Experiments;
using Emulator.Labs.Reading;
using Emulator.Live.ByHand;
using Emulator.Live.Machine;
using Emulator.Model;

namespace Emulator.Cli.Commands;

internal static class DownCommand
{
    public static Command Create()
    {
        Argument<string> lab = new("LAB")
        {
            Description = "Its name or its file, if several are up",
            Arity = ArgumentArity.ZeroOrOne,
        };
        Command command = new("down", "Remove what 'up' made, also after a crash.\nExample: sudo mplsemu down") { lab };
        var live = new LiveFlags(command);
        command.SetAction(parsed =>
        {
            if (parsed.GetValue(lab) is not null && live.Name(parsed) is not null)
            {
                throw new InputException("down", "It removes one lab, and both LAB and --lab name one.", "Give one of them.");
            }

            if (StandingLab.Find(NameOf(parsed.GetValue(lab)) ?? live.Name(parsed)) is not { } folder)
            {
                Terminal.Line("No lab is up.");
                return Exit.Done;
            }

            (Doctor.Root with { Purpose = "to remove a live lab" }).Demand();
            using var held = folder.Hold();
            LabSite.Remove(folder);
            Terminal.Line($"{folder.Name} is down.");
            return Exit.Done;
        });
        return command;
    }

    private static string? NameOf(string? text) =>
        File.Exists(text) && LabFolder.All().TrueForAll(folder => folder.Name != text)
            ? new LabLoader(SchemeCatalog.All).Load(new Problems(text)).Name
            : text;
}

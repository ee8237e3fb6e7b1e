using System.CommandLine;
using Emulator.Labs.Keys;
using Emulator.Live.ByHand;
using Emulator.Model;

namespace Emulator.Cli.Commands;

internal static class FaultCommands
{
    public static Command Fail()
    {
        var target = Target();
        Option<bool> silent = new("--silent") { Description = "Frames vanish, and the carrier stays up" };
        Option<string> loss = new("--loss") { Description = "Lose only this share of the frames, at random", HelpName = "5%" };
        Command command = new(
            "fail",
            "Fail a link, a router or an SRLG of a live lab.\nExample: sudo mplsemu fail link:B,C --silent"
        )
        {
            target,
            silent,
            loss,
        };
        var live = new LiveFlags(command);
        command.SetAction(parsed =>
        {
            var fault = new HandFault(parsed.GetRequiredValue(target), parsed.GetValue(silent), Share(parsed.GetValue(loss)));
            if (fault is { Silent: true, Loss: not null })
            {
                throw new InputException("--loss", "--silent loses every frame, and --loss only a share.", "Give one of them.");
            }

            using var lab = live.Open(parsed);
            new HandFaults(lab).Fail(fault);
            Terminal.Line(
                fault.Loss is { } share
                    ? $"{fault.Target} loses {100 * share:0.####}% of its frames."
                    : $"{fault.Target} has failed{(fault.Silent ? " silently" : "")}."
            );
            return Exit.Done;
        });
        return command;
    }

    public static Command Repair()
    {
        var target = Target();
        Command command = new(
            "repair",
            "End a failure in a live lab, or restart a daemon that has died.\nExample: sudo mplsemu repair link:B,C"
        )
        {
            target,
        };
        var live = new LiveFlags(command);
        command.SetAction(parsed =>
        {
            using var lab = live.Open(parsed);
            var faults = new HandFaults(lab);
            var name = parsed.GetRequiredValue(target);
            Terminal.Line(
                (faults.Repair(name) ? $"{name} is repaired." : $"{name} had not failed.")
                    + (
                        faults.InForce is [_, ..] rest
                            ? $" Still failed: {string.Join(", ", rest.Select(fault => fault.Target))}."
                            : ""
                    )
            );
            return Exit.Done;
        });
        return command;
    }

    private static Argument<string> Target() => new("TARGET") { Description = "link:A,B, router:A or srlg:NAME" };

    private static double? Share(string? text) =>
        text is null ? null
        : text.EndsWith('%') && ValueKinds.Number(0, 100).TryParse(text[..^1], out var percent) ? percent / 100
        : throw new InputException("--loss", $"'{text}' is no share.", "Write 0% to 100%, with the sign.");
}

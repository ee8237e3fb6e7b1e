using System.CommandLine;
using Emulator.Cli.Views;
using Emulator.Live.Machine;

namespace Emulator.Cli.Commands;

internal static class DoctorCommand
{
    public static Command Create()
    {
        Option<bool> json = new("--json") { Description = "Print one JSON document" };
        Command command = new("doctor", "Say what this machine lacks for live labs.\nExample: sudo mplsemu doctor") { json };
        command.SetAction(parsed =>
        {
            var checks = Doctor
                .Required()
                .Select(check => (Check: check, IsRequired: true))
                .Concat(Doctor.Optional().Select(check => (Check: check, IsRequired: false)))
                .ToList();
            Listing
                .Of(
                    checks,
                    new("Needs", each => each.Check.Name),
                    new("Why", each => each.Check.Purpose),
                    new("Required", each => each.IsRequired),
                    new("Found", each => each.Check.Found),
                    new("Fix", each => each.Check.Found is null ? each.Check.Fix : null)
                )
                .Write(parsed.GetValue(json), "checks", "");
            var isFit = checks.TrueForAll(each => !each.IsRequired || each.Check.Found is not null);
            if (!parsed.GetValue(json))
            {
                Terminal.Line(
                    isFit ? "Live labs can run here." : "Live labs cannot run like this. Virtual time needs none of it."
                );
                LabFolder
                    .All()
                    .ForEach(lab => Terminal.Line($"Lab {lab.Name} is up, or was not removed: sudo mplsemu down {lab.Name}"));
            }

            return isFit ? Exit.Done : Exit.MachineLacks;
        });
        return command;
    }
}

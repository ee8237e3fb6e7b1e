using Emulator.Labs.Import.Drawings;
using Emulator.Labs.Import.Routers;
using Emulator.Labs.Import.Vendors;
using Emulator.Model;

namespace Emulator.Labs.Import.Backbone;

/// <summary>Decides which devices of a drawing are routers, reads their configurations, and names them.</summary>
internal static class Sites
{
    private static readonly string[] FactoryNames =
    [
        "router",
        "switch",
        "ios",
        "frr",
        "inserthostname_here",
        "inserthostname-here",
        "%h",
    ];

    public static List<Site> Of(Drawing drawing, Problems problems)
    {
        JoinChassis(drawing);
        var devices = drawing.Devices.Where(device => device.Chassis is null).ToList();
        var cabled = drawing
            .Cables.Where(cable => !cable.LeadsOut)
            .SelectMany(cable => cable.Ports)
            .CountBy(port => port.Device.Chassis ?? port.Device)
            .ToDictionary();
        var configurations = devices.ToDictionary(device => device, Read);
        List<Device> guessed = [];
        foreach (var device in devices)
        {
            var configuration = configurations[device];
            if (
                device.Role == Role.Router
                && configuration?.Interfaces.Any(port => port.IsSwitchport) == true
                && !configuration.Interfaces.Any(port => port.Addresses.Count > 0)
            )
            {
                device.Role = Role.Switch;
            }
            else if (device.Role is Role.Unknown or Role.Host && configuration is not null)
            {
                device.Role = Role.Router;
            }
        }

        // A lab may be built of plain Linux containers alone.
        var hasRouters = devices.Exists(device => device.Role == Role.Router);
        foreach (var device in devices.Where(device => device.Role == Role.Unknown || (device.Role == Role.Host && !hasRouters)))
        {
            device.Role = cabled.GetValueOrDefault(device) > 1 ? Role.Router : Role.Host;
            guessed.AddRange(device.Role == Role.Router ? [device] : []);
        }

        var routers = devices.FindAll(device =>
            device.Role == Role.Router || configurations[device]?.Interfaces.Any(port => port.Igps.Count > 0) == true
        );
        Report(
            problems.Warn,
            guessed,
            "Nodes of a kind that is not known as a router are taken for one, as they have several links"
        );
        Report(problems.Warn, drawing.Devices.Except(devices), "Line cards are taken as part of their routers");
        Report(
            problems.Warn,
            routers.Where(device => device.Role == Role.Switch),
            "Switches that run an IGP are taken for routers too"
        );
        Report(
            LeaveOut,
            devices.Except(routers).Where(device => device.Role == Role.Switch),
            "Switches and bridges are no routers, and only join those on them"
        );
        Report(
            LeaveOut,
            devices.Except(routers).Where(device => device.Role != Role.Switch),
            "Hosts, clouds and other nodes that are no routers are left out"
        );
        Report(
            LeaveOut,
            routers.Where(device => device.Configuration.Count > 0 && configurations[device] is null),
            $"Configurations that are not those of {Configurations.Systems} are left out"
        );
        Limits.Check(routers.Count, 0, 0, problems);
        if (
            drawing.Cables.Count == 0
            && routers.Count > 0
            && routers.TrueForAll(device => device.Configuration.Count > 0 && configurations[device] is null)
        )
        {
            throw problems.Fatal(
                0,
                $"These configurations are not those of {Configurations.Systems}.",
                "Give a lab's drawing or a table of links in their place."
            );
        }

        routers.RemoveAll(device => drawing.Cables.Count == 0 && configurations[device] is null);
        return Named(routers, configurations, isFolder: drawing.Cables.Count == 0, problems);

        void LeaveOut(int line, string cause, string fix) => problems.LeaveOut(line, cause, fix);
    }

    private static void Report(Action<int, string, string> warn, IEnumerable<Device> devices, string cause)
    {
        if (devices.ToList() is [var first, ..] all)
        {
            warn(first.Line, $"{cause}: {Cells.Some(all.Select(device => device.Name))}.", "");
        }
    }

    /// <summary>A node may have other files beside its configuration, such as a script to start it.</summary>
    private static ConfiguredRouter? Read(Device device)
    {
        var parts = device.Configuration.FindAll(part => device.Configuration.Count == 1 || Configurations.Recognises(part.Text));
        var router = device.Role == Role.Cloud || parts is [] ? null : Configurations.TryRead(parts);
        return device.Role != Role.Host || router?.Interfaces.Any(port => port.Igps.Count > 0) == true ? router : null;
    }

    private static void JoinChassis(Drawing drawing)
    {
        foreach (
            var ends in drawing
                .Cables.Where(cable => cable.Ports.Count == 2)
                .Select(cable => cable.Ports.Select(port => port.Device).ToList())
        )
        {
            if (ends.Find(DeviceKinds.IsForwardingPlane) is { } card && ends.Find(DeviceKinds.IsControlPlane) is { } chassis)
            {
                card.Chassis = chassis;
            }
        }

        foreach (var card in drawing.Devices.Where(device => device.Chassis?.Chassis is not null))
        {
            card.Chassis = card.Chassis?.Chassis == card ? null : card.Chassis?.Chassis;
        }
    }

    private static List<Site> Named(
        List<Device> routers,
        Dictionary<Device, ConfiguredRouter?> configurations,
        bool isFolder,
        Problems problems
    )
    {
        var wanted = routers.ToLookup(device =>
            device.HasStandInName
            && configurations[device]?.HostName is { } host
            && !FactoryNames.Contains(host, StringComparer.OrdinalIgnoreCase)
                ? host
                : device.Name
        );
        var names = new UniqueNames();
        foreach (var same in wanted.Where(same => same.Count() > 1))
        {
            if (isFolder && same.SelectMany(device => device.Configuration.Take(1)).ToList() is [var first, var second, ..])
            {
                second.File.Error(
                    0,
                    $"This is a configuration of '{same.Key}', and so is {first.File.Source}.",
                    "Give a folder with one file for each router."
                );
            }

            problems.Warn(
                same.Last().Line,
                $"Routers with a repeated label get a number, as in '{same.Key}#2': {same.Count() - 1}."
            );
        }

        var nameOf = wanted.SelectMany(same => same.Select(device => (device, same.Key))).ToDictionary();
        return routers.ConvertAll(device => new Site(
            names.Take(Cells.Name(new Cell(device.Line, "name", Documents.Composition.Of(nameOf[device]), ""), problems) ?? ""),
            device,
            configurations[device]
        ));
    }
}

using System.Text.RegularExpressions;
using Emulator.Labs.Import.Routers;
using Emulator.Labs.Import.Syntax;
using Emulator.Model;

namespace Emulator.Labs.Import.Vendors;

/// <summary>A configuration, or a part of one, with the file that its problems blame.</summary>
internal sealed record ConfigurationText(string Text, Problems File);

/// <summary>Tells by its content whose configuration a text is, and has it read.</summary>
internal static partial class Configurations
{
    public const string Systems = "IOS, IOS XE, IOS XR, Junos or FRRouting";

    private const RegexOptions Lines = RegexOptions.Multiline | RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture;

    public static bool Recognises(string text) =>
        TerminalLog.Clean(text) is var clean && (IsJunos().IsMatch(clean) || IsIndented().IsMatch(clean));

    /// <summary>Null for a system that we do not read.</summary>
    /// <param name="parts">One router's files, as FRRouting may have one for each daemon.</param>
    public static ConfiguredRouter? TryRead(IReadOnlyList<ConfigurationText> parts)
    {
        var clean = parts.Select(part => part with { Text = TerminalLog.Clean(part.Text) }).ToList();
        var text = string.Join('\n', clean.Select(part => part.Text));
        if (IsJunos().IsMatch(text))
        {
            return new Junos().Read(
                ConfigurationGroups.Junos.Expand([.. clean.SelectMany(part => JunosSyntax.Parse(part.Text, part.File))])
            );
        }

        VendorReader? reader =
            !IsIndented().IsMatch(text) ? null
            : IsFrr().IsMatch(text) ? new Frr()
            : IsXr().IsMatch(text) ? new IosXr()
            : IsLikeIos().IsMatch(text) ? null
            : HasLinuxPorts().IsMatch(text) ? new Frr()
            : HasPrefixLengths().IsMatch(text) ? null
            : new Ios();
        if (reader is IosXr)
        {
            var isNested = HasNestedModes().IsMatch(text);
            return reader.Read(
                ConfigurationGroups.IosXr.Expand([
                    .. clean.SelectMany(part => IndentedSyntax.Parse(part.Text, part.File, !isNested)),
                ])
            );
        }

        return reader?.Read(clean.SelectMany(part => IndentedSyntax.Parse(part.Text, part.File, hasFewModes: true)));
    }

    [GeneratedRegex(
        @"^[ \t]*(set[ \t]+(system[ \t]+host-name|interfaces[ \t]+[a-z]{2,3}(-[0-9]|[0-9])\S*[ \t]+(unit|family)|protocols[ \t]+(mpls|rsvp)[ \t]+(interface|label-sw))"
            + @"|(system[ \t]+)?host-name[ \t]+\S+;|(interfaces|protocols)[ \t]*\{|unit[ \t]+[0-9]+[ \t]*\{|family[ \t]+inet[ \t]*\{)|\{[ \t]*(host-name[ \t]+\S+;|unit[ \t]+[0-9]+[ \t]*\{)",
        Lines
    )]
    private static partial Regex IsJunos();

    [GeneratedRegex(
        @"^[ \t]*(hostname[ \t]+[^\s:=,]+[ \t]*$|int(erface)?[ \t]+([a-z-]+ ?[0-9][\w/.:-]*|lo)([ \t]+(ipv4|vrf) .*)?[ \t]*$|router[ \t]+(ospf|isis)\b|frr[ \t]+version)",
        Lines
    )]
    private static partial Regex IsIndented();

    [GeneratedRegex(
        @"^[ \t]*(frr[ \t]+(version|defaults)|service[ \t]+integrated-vtysh|ospf[ \t]+router-id|link-params|mpls-te[ \t])",
        Lines
    )]
    private static partial Regex IsFrr();

    [GeneratedRegex(
        @"^!! IOS XR|^[ \t]*(interface[ \t]+\S+[ \t]+)?ipv4[ \t]+(address|unnumbered)[ \t]|^[ \t]*interface[ \t]+(tunnel-te|MgmtEth|GigabitEthernet0/0/0/)",
        Lines
    )]
    private static partial Regex IsXr();

    [GeneratedRegex(@"^[ \t]*(router|rsvp|mpls|srlg|group|explicit-path|bfd|l2vpn|segment-routing|multicast-routing)\b", Lines)]
    private static partial Regex HasNestedModes();

    /// <summary>NX-OS, ASA and Arista's EOS have IOS's look and other defaults.</summary>
    [GeneratedRegex(
        @"^[ \t]*(feature[ \t]+\w|vdc[ \t]|ASA Version|nameif[ \t]|! device:.*EOS|transceiver qsfp|service routing protocols|management api)",
        Lines
    )]
    private static partial Regex IsLikeIos();

    [GeneratedRegex(
        @"^[ \t]*(interface[ \t]+(lo|(\w+-)?(eth|swp|ens|enp|veth|br|bond)[0-9][\w.]*)|router[ \t]+ospf|line[ \t]+vty)[ \t]*$",
        Lines
    )]
    private static partial Regex HasLinuxPorts();

    [GeneratedRegex(@"^[ \t]*ip[ \t]+address[ \t]+[0-9.]+/", Lines)]
    private static partial Regex HasPrefixLengths();
}

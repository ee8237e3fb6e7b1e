using Emulator.Experiments;
using Emulator.Experiments.Results;
using Emulator.Labs.Reading;
using Emulator.Model;
using Emulator.Simulation;
using Emulator.Simulation.Checking;
using Emulator.Simulation.Sweeping;

namespace Mplsemu;

/// <summary>
/// A lab to plan, or to run in virtual time. It is immutable: each <c>With</c> method returns a changed copy. Whatever reads
/// input throws <see cref="LabException"/> with all that is wrong.
/// </summary>
public sealed class Lab
{
    private readonly string text;
    private readonly string source;
    private readonly LabOverrides overrides;
    private readonly IBackupScheme? scheme;
    private readonly Emulator.Labs.Lab lab;

    private Lab(string text, string source, LabOverrides overrides, IBackupScheme? scheme)
    {
        this.text = text;
        this.source = source;
        this.overrides = overrides;
        this.scheme = scheme;
        var problems = new Problems(source);
        var read = Guarded(() => new LabLoader(SchemeCatalog.All) { Overrides = overrides }.Parse(text, problems));
        lab = scheme is null ? read : read with { OwnScheme = new SchemeAdapter(scheme, read) };
        Warnings = [.. problems.Warnings.Select(warning => warning.ToString())];
    }

    /// <summary>The lab's key <c>name</c>, or else the name of its file.</summary>
    public string Name => lab.Name;

    /// <summary>What the command line would print as warnings.</summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>Reads a lab file, or any network file that mplsemu imports.</summary>
    public static Lab Load(string path) =>
        new(Guarded(() => NetworkFiles.TextOf(new Problems(path))), path, new LabOverrides(), null);

    /// <summary>The same from text. Files that it names count from the current folder.</summary>
    public static Lab Parse(string text) => new(text, "lab", new LabOverrides(), null);

    /// <summary>As <c>--set</c>: <c>With("detection.bfd.interval", "3.3ms")</c>.</summary>
    public Lab With(string key, string value) =>
        new(text, source, overrides with { Settings = [.. overrides.Settings, (nameof(With), key, value)] }, scheme);

    /// <summary>As <c>--tunnels</c>: a pattern such as <c>full-mesh</c>, or a traffic matrix.</summary>
    public Lab WithTunnels(string pattern) => new(text, source, overrides with { Tunnels = pattern }, scheme);

    /// <summary>As <c>--fail</c>: fails <c>link:A,B</c>, <c>router:A</c> or <c>srlg:NAME</c> in place of the lab's events.</summary>
    public Lab WithFailure(string target, bool silent = false) =>
        new(text, source, overrides with { Fail = [target], Silent = silent }, scheme);

    /// <summary>Lets the planner and every head-end choose backups by a scheme of your own, in place of the lab's.</summary>
    public Lab WithScheme(IBackupScheme scheme) =>
        new(text, source, With("protection.scheme", Emulator.Protection.SchemeMix.DefaultScheme).overrides, scheme);

    /// <summary>Paths and capacity, with no packets.</summary>
    public PlanReport Plan(CancellationToken cancellation = default) => new(Guarded(() => lab.Plan(cancellation)));

    /// <summary>Boots the routers, lets them settle, plays the events, and measures.</summary>
    public RunReport Run(CancellationToken cancellation = default)
    {
        var result = Guarded(() => VirtualRun.Of(lab.ForRouters(stop: cancellation), stop: cancellation));
        return new RunReport(result, () => RunJson.Of(result));
    }

    /// <summary>Every protected failure in turn, as one event each.</summary>
    public RunReport Sweep(bool silent = false, CancellationToken cancellation = default)
    {
        var result = Guarded(() => new Sweep(lab.ForRouters(stop: cancellation)) { Silent = silent }.Run(cancellation));
        return new RunReport(result.AsRun, result.ToJson);
    }

    /// <summary>Plays random schedules of faults. Returns null if all pass, or else the smallest lab file that fails.</summary>
    public string? FindCounterexample(int seeds, CancellationToken cancellation = default)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(seeds);
        return Guarded(() => Check.Run(lab.ForRouters(stop: cancellation), seeds, stop: cancellation)).Counterexample;
    }

    private static T Guarded<T>(Func<T> work)
    {
        try
        {
            return work();
        }
        catch (InputException bad)
        {
            throw new LabException(bad.Message);
        }
    }
}

/// <summary>Bad input. Each line of the message gives a file, a line, the cause and the fix.</summary>
public sealed class LabException : Exception
{
    internal LabException(string message)
        : base(message) { }
}

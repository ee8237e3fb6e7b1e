namespace Emulator.Tests.Support;

/// <summary>What a test needs beyond the SDK. Where it is missing the test skips; <c>.ci/run</c> fails on any skip.</summary>
internal static class Needs
{
    public static string Repository { get; } = FindRepository();

    /// <summary>The full path of a file under <c>../shared</c>.</summary>
    public static string Shared(string relative)
    {
        var path = Path.GetFullPath(Path.Combine(Repository, "..", "shared", relative));
        Assert.SkipUnless(Path.Exists(path), $"needs ../shared/{relative}");
        return path;
    }

    /// <summary>The full path of a program on PATH.</summary>
    public static string Program(string name)
    {
        var path = (Environment.GetEnvironmentVariable("PATH") ?? "")
            .Split(Path.PathSeparator)
            .Select(folder => Path.Combine(folder, OperatingSystem.IsWindows() ? name + ".exe" : name))
            .FirstOrDefault(File.Exists);
        Assert.SkipWhen(path is null, $"needs {name} on PATH");
        return path;
    }

    /// <summary>A Python that has these modules. Debian's own may not be the first on PATH.</summary>
    public static string Python(params string[] modules)
    {
        var found = new[] { Program("python3"), "/usr/bin/python3" }
            .Where(File.Exists)
            .FirstOrDefault(python => Shell.Run(python, ["-c", $"import {string.Join(", ", modules)}"]).ExitCode == 0);
        Assert.SkipWhen(found is null, $"needs Python with {string.Join(" and ", modules)}");
        return found;
    }

    private static string FindRepository()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder.FullName, "Emulator.sln")))
        {
            folder = folder.Parent ?? throw new InvalidOperationException("The tests must run inside the repository.");
        }

        return folder.FullName;
    }
}

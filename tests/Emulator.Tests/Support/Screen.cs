using Emulator.Cli;
using Emulator.Cli.Commands;

namespace Emulator.Tests.Support;

/// <summary>
/// Runs commands in this process, which saves the program's start, and keeps what they print. It takes over the console, so its
/// tests belong to <see cref="WholeProcess"/>.
/// </summary>
internal sealed class Screen : IDisposable
{
    private readonly StringWriter printed = new();
    private readonly TextWriter outputBefore = Console.Out;
    private readonly TextWriter errorBefore = Console.Error;

    public string Text => printed.ToString();

    /// <summary>Returns the exit code.</summary>
    public Task<int> MplsemuAsync(params string[] arguments)
    {
        Console.SetOut(printed);
        Console.SetError(printed);
        return Exit.RunAsync(CommandTree.Create(), arguments);
    }

    public void Dispose()
    {
        Console.SetOut(outputBefore);
        Console.SetError(errorBefore);
        printed.Dispose();
    }
}

/// <summary>For tests that change the current folder or the console.</summary>
[CollectionDefinition(nameof(WholeProcess), DisableParallelization = true)]
public sealed class WholeProcess;

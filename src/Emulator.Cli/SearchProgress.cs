using Spectre.Console;

namespace Emulator.Cli;

internal static class SearchProgress
{
    /// <summary>
    /// Does work that names its stage and the share that is done, under a progress bar if a terminal is watching.
    /// </summary>
    public static T Of<T>(Func<Action<string, double>, T> work, bool keepsResults = true) =>
        Console.IsErrorRedirected
            ? work((_, _) => { })
            : Terminal
                .Progress.Progress()
                .AutoClear(true)
                .Start(context =>
                {
                    var task = context.AddTask("Planning", maxValue: 1);
                    return work(
                        (stage, share) =>
                            (task.Description, task.Value) = (
                                Markup.Escape(stage) + (keepsResults ? " (Ctrl-C keeps the results so far)" : ""),
                                share
                            )
                    );
                });
}

using Spectre.Console;

namespace Emulator.Cli;

internal static class Counting
{
    /// <summary>
    /// Does work that reports how many of how many steps are done, under a progress bar if a terminal is watching.
    /// </summary>
    public static T WithProgress<T>(string what, Func<Action<int, int>?, T> work) =>
        Console.IsErrorRedirected
            ? work(null)
            : Terminal
                .Progress.Progress()
                .AutoClear(true)
                .Start(context =>
                {
                    var task = context.AddTask(Markup.Escape(what));
                    return work((done, of) => (task.MaxValue, task.Value) = (of, done));
                });
}

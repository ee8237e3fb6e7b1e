using System.Collections.Concurrent;
using Emulator.Daemon.Linux;
using Emulator.Model;

namespace Emulator.Daemon.Hosting;

/// <summary>
/// Carries work from other threads to one that sleeps in a poll. Its descriptor is never closed: a late request may still write
/// to it, and the number must not have been reused by then.
/// </summary>
internal sealed class Mailbox
{
    private readonly ConcurrentQueue<Action> posted = [];

    /// <summary>It is readable while work waits.</summary>
    public int Descriptor { get; } =
        Libc.Checked(Libc.EventDescriptor(0, Libc.NonBlocking | Libc.CloseOnExec), "make an eventfd");

    public void Post(Action work)
    {
        posted.Enqueue(work);
        Libc.Write(Descriptor, BitConverter.GetBytes(1L));
    }

    public Task<T> Ask<T>(Func<T> question) => Ask(Post, question);

    public static Task<T> Ask<T>(Action<Action> post, Func<T> question)
    {
        var answer = new TaskCompletionSource<T>(TaskCreationOptions.RunContinuationsAsynchronously);
        post(() =>
        {
            try
            {
                answer.SetResult(question());
            }
            catch (InputException refused)
            {
                answer.SetException(refused);
            }
        });
        return answer.Task;
    }

    public void RunAll()
    {
        Libc.Read(Descriptor, stackalloc byte[sizeof(long)]);
        while (posted.TryDequeue(out var work))
        {
            work();
        }
    }
}

namespace Emulator.Daemon.Interfaces;

/// <summary>
/// Lets data gather for a moment while it comes fast, as a network card holds back its interrupts: waking for a frame costs
/// many times more than forwarding it. Slower traffic, and all control, is taken at once.
/// </summary>
internal sealed class Moderation
{
    private const int FramesPerWindow = 30;
    private static readonly TimeSpan Window = TimeSpan.FromMilliseconds(2);
    private static readonly TimeSpan Pause = TimeSpan.FromMicroseconds(400);

    private TimeSpan windowBegan;
    private int inWindow;
    private bool wasFast;

    /// <summary>Until then, data frames do not wake the router's thread.</summary>
    public TimeSpan PausedUntil { get; private set; }

    /// <param name="isDrained">Whether that was all that the kernel held.</param>
    public void Took(int frames, bool isDrained, TimeSpan now)
    {
        if (now - windowBegan >= Window)
        {
            wasFast = inWindow >= FramesPerWindow * ((now - windowBegan) / Window);
            windowBegan = now;
            inWindow = 0;
        }

        inWindow += frames;
        if (frames > 0 && isDrained && (wasFast || inWindow >= FramesPerWindow))
        {
            PausedUntil = now + Pause;
        }
    }
}

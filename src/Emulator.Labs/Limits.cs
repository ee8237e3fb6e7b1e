namespace Emulator.Labs;

/// <summary>Set well above real use, so that a wrong file is refused quickly. docs/lab-file.md states them.</summary>
internal static class Limits
{
    public const int FileBytes = 64 << 20;
    public const int Nesting = 64;
    public const int YamlNodes = 10_000_000;
    public const int Routers = 10_000;
    public const int Links = 50_000;
    public const int Tunnels = 1_000_000;
    public const int NameLength = 200;
}

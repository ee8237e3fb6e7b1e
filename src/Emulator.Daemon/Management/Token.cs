using System.Security.Cryptography;
using System.Text;
using Emulator.Daemon.Configuration;
using Emulator.Labs.Import;
using Emulator.Model;

namespace Emulator.Daemon.Management;

/// <summary>The bearer token (RFC 6750) that a request needs in order to change anything.</summary>
internal sealed class Token(string? secret)
{
    public const string Variable = "MPLSEMU_TOKEN";

    public bool IsSet => secret is not null;

    public static string? FromEnvironment() =>
        Environment.GetEnvironmentVariable(Variable)?.Trim() is { Length: > 0 } secret ? secret : null;

    /// <summary>The token file's path counts from the configuration's folder.</summary>
    public static Token Load(HostConfig host, string configFile)
    {
        if (host.TokenFile is null)
        {
            return new Token(FromEnvironment());
        }

        var file = new Problems(Path.Combine(Path.GetDirectoryName(configFile) ?? "", host.TokenFile));
        return TextFile.Read(file).Trim() is { Length: > 0 } secret
            ? new Token(secret)
            : throw file.Fatal(
                0,
                "The token file is empty.",
                "Write a secret into it, such as the output of: openssl rand -hex 16"
            );
    }

    public bool Admits(string? authorization) =>
        secret is not null
        && authorization?.Split(' ', 2) is [var scheme, var given]
        && scheme.Equals("Bearer", StringComparison.OrdinalIgnoreCase)
        && CryptographicOperations.FixedTimeEquals(Encoding.UTF8.GetBytes(given.Trim()), Encoding.UTF8.GetBytes(secret));
}

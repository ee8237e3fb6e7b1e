using Emulator.Router.Runtime;
using Emulator.Wire.Ospf;

namespace Emulator.Router.Ospf;

/// <summary>
/// Keeps the area's copy of this router's LSAs equal to what the router wants to say (RFC 2328, 12.4 and 13.4).
/// </summary>
internal sealed class OwnLsas(RouterContext router, OspfArea area)
{
    /// <summary>LSRefreshTime, in seconds.</summary>
    public const int RefreshAge = 1800;

    private const int InitialSequenceNumber = int.MinValue + 1;

    private readonly Dictionary<LsaKey, byte[]> wanted = [];

    // The LSAs that were contested a moment ago, and whether that has happened again since.
    private readonly Dictionary<LsaKey, bool> contested = [];

    private Alarm Truce => field ??= router.Timers.Create(EndTruce);

    /// <summary>Originates a new instance, unless the current one says the same.</summary>
    public void Say(LsaKey key, byte[] body)
    {
        if (!wanted.TryGetValue(key, out var said) || !said.AsSpan().SequenceEqual(body))
        {
            wanted[key] = body;
            Reassert(key);
        }
    }

    /// <summary>Flushes an LSA, and says whether there was one.</summary>
    public bool Withdraw(LsaKey key)
    {
        var existed = wanted.Remove(key);
        Reassert(key);
        return existed;
    }

    /// <summary>
    /// Answers a newer instance of our own LSA from elsewhere. Two routers with one id would outbid each other as fast as the
    /// link allows, so a second answer waits.
    /// </summary>
    public void Contest(LsaKey key)
    {
        var isAgain = contested.ContainsKey(key);
        contested[key] = isAgain;
        Truce.Within(FloodingQueue.MinLsArrival);
        if (!isAgain)
        {
            Reassert(key);
        }
    }

    /// <summary>Supersedes whatever instance the database holds: an ageing one, or one from before a restart.</summary>
    public void Reassert(LsaKey key)
    {
        var held = area.Database.Find(key);

        // 12.1.6: the last sequence number is flushed, and the LSA begins anew once it has left the database.
        if (wanted.TryGetValue(key, out var body) && held?.Lsa.Header.Sequence != int.MaxValue)
        {
            var options = key.Type is LsaType.Router or LsaType.Network ? OspfInterface.ExternalRouting : OspfInterface.Options;
            var lsa = Lsa.Create(key, options, held?.Lsa.Header.Sequence + 1 ?? InitialSequenceNumber, body);
            area.Flood(new StoredLsa(lsa, router.Now));
        }
        else if (held is { IsFlushed: false })
        {
            area.Flush(held.Value);
        }
    }

    private void EndTruce()
    {
        var waiting = contested.Where(entry => entry.Value).Select(entry => entry.Key).ToList();
        contested.Clear();
        waiting.ForEach(Contest);
    }
}

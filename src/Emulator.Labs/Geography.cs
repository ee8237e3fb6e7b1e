using Emulator.Model;

namespace Emulator.Labs;

internal static class Geography
{
    /// <summary>Moves positions on a drawing out of the range of degrees, so that no delay is derived from them.</summary>
    public const double DrawingOffset = 100_000;

    private const double EarthRadiusKm = 6371;
    private const double MicrosecondsPerKm = 5;

    /// <summary>Whether the coordinates can be degrees. Some files hold positions on a drawing instead.</summary>
    public static bool IsGeographic(IReadOnlyList<Node> routers) =>
        routers.Any(router => router.Latitude is not null)
        && routers.All(router => Math.Abs(router.Longitude ?? 0) <= 180 && Math.Abs(router.Latitude ?? 0) <= 90);

    /// <summary>The delay of fibre along the great circle, in whole microseconds; null where an end has no coordinates.</summary>
    public static TimeSpan? Delay(Node a, Node b)
    {
        if ((a.Longitude, a.Latitude, b.Longitude, b.Latitude) is not ({ } lonA, { } latA, { } lonB, { } latB))
        {
            return null;
        }

        var haversine =
            Math.Pow(double.SinPi((latB - latA) / 360), 2)
            + (double.CosPi(latA / 180) * double.CosPi(latB / 180) * Math.Pow(double.SinPi((lonB - lonA) / 360), 2));
        return Delay(2 * EarthRadiusKm * Math.Asin(Math.Sqrt(Math.Min(1, haversine))));
    }

    public static TimeSpan Delay(double km) => TimeSpan.FromMicroseconds((long)Math.Round(km * MicrosecondsPerKm));
}

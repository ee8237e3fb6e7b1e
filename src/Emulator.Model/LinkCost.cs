namespace Emulator.Model;

/// <summary>A unit in which a link can be upgraded: so many more bit/s in each direction, for one price.</summary>
internal sealed record LinkModule(long Capacity, double Price);

/// <summary>
/// What spare capacity costs on one direction of a link: Liu's φ_l, equation (9). By default, a Mbit/s costs one.
/// </summary>
/// <param name="Price">Of the first Mbit/s.</param>
/// <param name="Exponent">Under one, an economy of scale; over one, a penalty on crowding.</param>
/// <param name="Module">Capacity is bought in multiples of this many bit/s; zero for any amount.</param>
internal sealed record LinkCost(double Price = 1, double Exponent = 1, long Module = 0)
{
    public static LinkCost Plain { get; } = new();

    public double Of(long spare)
    {
        var bought = Units.Megabits(Module > 0 ? (spare + Module - 1) / Module * Module : spare);
        return Price * (Exponent == 1 ? bought : Math.Pow(bought, Exponent));
    }
}

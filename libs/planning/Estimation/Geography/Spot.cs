using Hhc.Planning.Travel;

namespace Hhc.Planning.Estimation.Geography;

/// <summary>One patient at one address, or a base. An <see cref="Atlas"/> makes one object for each.</summary>
internal sealed class Spot
{
    /// <summary>Positions closer than this are one address: two fixes of a phone rarely agree better.</summary>
    public const double SameAddressKm = 0.15;

    /// <summary>Counts the atlas's spots from 0.</summary>
    public required int Index { get; init; }

    /// <summary>The patient's id, or the base's place; empty for a stop that names nobody.</summary>
    public required string Owner { get; init; }

    public bool IsBase { get; init; }

    /// <summary>For a base, how those who start there travel. The center has a spot for each mode.</summary>
    public TravelMode Mode { get; init; }

    public required Point? Position { get; init; }

    /// <summary>Null where the problem's travel times do not know it.</summary>
    public required Site? Site { get; init; }

    /// <summary>The patient's weekly visits; 1 where the problem does not list the patient.</summary>
    public int Visits { get; init; } = 1;

    public bool IsPlaced => Site is not null || Position is not null;

    /// <summary>True unless both positions are known and apart.</summary>
    public static bool MayCoincide(Point? a, Point? b) =>
        a is not { } here || b is not { } there || here.DistanceTo(there) <= SameAddressKm;
}

/// <summary>A visit as estimators see it.</summary>
/// <param name="Spot">Where.</param>
/// <param name="Level">The level of care; 0 where it is not known.</param>
internal readonly record struct Call(Spot Spot, int Level);

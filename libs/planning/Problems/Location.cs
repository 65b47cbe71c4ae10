namespace Hhc.Planning;

/// <summary>Where a patient, an operator's home or the center is.</summary>
public sealed record Location
{
    /// <summary>Degrees north.</summary>
    public double? Lat { get; init; }

    /// <summary>Degrees east.</summary>
    public double? Lon { get; init; }

    /// <summary>The first coordinate on a plane.</summary>
    public double? X { get; init; }

    /// <summary>The second coordinate on a plane.</summary>
    public double? Y { get; init; }

    /// <summary>Its row in a travel matrix; by default its owner's id, or <c>center</c>.</summary>
    public string? Place { get; init; }

    /// <summary>A point on the globe.</summary>
    public static Location At(double lat, double lon) => new() { Lat = lat, Lon = lon };

    /// <summary>A point on a plane.</summary>
    public static Location OnPlane(double x, double y) => new() { X = x, Y = y };

    /// <summary>The same location with its matrix row spelt out.</summary>
    internal Location OwnedBy(string owner) => Place is null ? this with { Place = owner } : this;
}

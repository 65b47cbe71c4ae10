namespace Hhc.Maps.Roads;

/// <summary>From the least to the greatest. At a junction, a lesser road gives way.</summary>
internal enum RoadClass
{
    Ferry,
    Path,
    Service,
    Street,
    Tertiary,
    Secondary,
    Primary,
    Motorway,
}

/// <summary>How one mode may use a road.</summary>
/// <param name="Forward">Kilometres an hour in the way's own direction; 0 where that is not allowed.</param>
/// <param name="Backward">The same against it.</param>
/// <param name="Reluctance">How many times its real time the road counts when a route is chosen.</param>
internal readonly record struct Passage(float Forward, float Backward, float Reluctance = 1)
{
    public bool IsOpen => Forward > 0 || Backward > 0;
}

/// <summary>All that routing needs from a way's tags. Many ways share one.</summary>
/// <param name="Doors">1 where a trip may start or end on it; 0 for motorways, tunnels and ferries.</param>
internal readonly record struct RoadKind(RoadClass Class, int Doors, Passage Car, Passage Bike, Passage Foot)
{
    public Passage For(TravelMode mode) => mode switch
    {
        TravelMode.Bike => Bike,
        TravelMode.Foot => Foot,
        _ => Car,
    };
}

/// <summary>What stands on a node of a road.</summary>
[Flags]
internal enum Obstacles : byte
{
    None = 0,
    StopsCars = 1 << TravelMode.Car,
    StopsBikes = 1 << TravelMode.Bike,
    StopsWalkers = 1 << TravelMode.Foot,
    Lights = 8,

    /// <summary>A gate that opens for those who have business behind it.</summary>
    PrivateGate = 16,
}

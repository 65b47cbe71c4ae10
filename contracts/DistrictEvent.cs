namespace Hhc.Contracts;

/// <summary>A message about one district. It may arrive more than once, and in any order.</summary>
public abstract record DistrictEvent
{
    /// <summary>The newest format that this release writes and reads.</summary>
    public const int CurrentFormat = 1;

    /// <summary>Rises only when a field changes its meaning; fields may be added at any time.</summary>
    public int Format { get; init; } = CurrentFormat;

    /// <summary>The district's id.</summary>
    public string District { get; init; } = "";
}

/// <summary>A part of an event that is too large for one message.</summary>
public sealed record EventPiece : DistrictEvent
{
    /// <summary>The same in all pieces of one event. It begins with the Unix time of sending, in 12 digits.</summary>
    public required string Id { get; init; }

    /// <summary>The name of the event's type.</summary>
    public required string Kind { get; init; }

    /// <summary>Counts from 0.</summary>
    public required int Piece { get; init; }

    /// <summary>How many pieces there are.</summary>
    public required int Pieces { get; init; }

    /// <summary>Joined in order, these are the event's JSON.</summary>
    public required byte[] Bytes { get; init; }
}

namespace Hhc.Maps.Addresses;

/// <summary>An address of the map, written so that typing it finds it.</summary>
internal sealed record Candidate(string Address, Spot Spot);

/// <summary>What became of a typed address: it was found, or it is in doubt.</summary>
internal sealed record Lookup
{
    /// <summary>Null where the address is in doubt.</summary>
    public Candidate? Found { get; init; }

    /// <summary>
    /// Why it is in doubt; or, for one that was found, why a person should look again. It never repeats the address.
    /// </summary>
    public string? Remark { get; init; }

    /// <summary>What may have been meant, the likeliest first.</summary>
    public IReadOnlyList<Candidate> Candidates { get; init; } = [];
}

namespace Hhc.Services.Tests.Faults.Run;

/// <summary>The recovery from a wave, timed from when the last of its faults began to be undone.</summary>
/// <param name="Listening">Until every process listened again.</param>
/// <param name="Planned">Until the plans covered all that had been acknowledged by then.</param>
internal sealed record CatchUp(TimeSpan Listening, TimeSpan Planned)
{
    public override string ToString() =>
        $"up in {Listening.TotalSeconds,4:F1} s, planned in {Planned.TotalSeconds,4:F1} s";
}

/// <summary>What a fault run did, and what it found.</summary>
internal sealed record Findings(
    long Writes,
    int Versions,
    int CheckIns,
    IReadOnlyDictionary<Fate, int> Messages,
    int Unavailable,
    IReadOnlyList<CatchUp> CatchUps,
    IReadOnlyList<string> Violations);

namespace Hhc.Planning.Estimation;

/// <summary>A completed tour that is set aside, and why, as a sentence.</summary>
internal sealed record OddTour(string Id, string Reason);

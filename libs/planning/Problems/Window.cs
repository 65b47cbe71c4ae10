namespace Hhc.Planning;

/// <summary>A span of clock time, both ends included, in minutes after midnight.</summary>
/// <param name="From">The earliest time.</param>
/// <param name="To">The latest time; <see cref="double.PositiveInfinity"/> where there is none.</param>
public readonly record struct Window(double From, double To);

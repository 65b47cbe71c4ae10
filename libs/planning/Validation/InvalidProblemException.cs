namespace Hhc.Planning;

/// <summary>A problem cannot be planned as it is written.</summary>
/// <param name="faults">Everything found wrong with it.</param>
public sealed class InvalidProblemException(IReadOnlyList<Fault> faults)
    : Exception($"The problem is not valid:{Environment.NewLine}{string.Join(Environment.NewLine, faults)}")
{
    /// <summary>Everything found wrong with the problem.</summary>
    public IReadOnlyList<Fault> Faults { get; } = faults;
}

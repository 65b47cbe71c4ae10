using Hhc.Planning.Estimation.Geography;

namespace Hhc.Planning.Estimation;

/// <summary>
/// Estimates a day's travel from who is visited, without being told the order. It belongs to one problem, and is
/// not safe for use by two threads at a time.
/// </summary>
internal interface ITravelEstimator
{
    /// <summary>Where the calls given to <see cref="Minutes"/> must come from.</summary>
    Atlas Atlas { get; }

    /// <summary>Whether a day's estimate changes with patients whom the operator sees on other days.</summary>
    bool UsesCaseload => false;

    /// <summary>Always finite and never negative; 0 for a day with no call.</summary>
    /// <param name="operatorId">The operator, who need not be in the problem.</param>
    /// <param name="day">Null for a usual day.</param>
    /// <param name="calls">The day's visits.</param>
    /// <param name="caseload">All the operator's patients, each once.</param>
    double Minutes(string operatorId, Weekday? day, ReadOnlySpan<Call> calls, ReadOnlySpan<Call> caseload);
}

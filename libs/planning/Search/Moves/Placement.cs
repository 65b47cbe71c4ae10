using System.Runtime.CompilerServices;
using Hhc.Planning.Patterns;

namespace Hhc.Planning.Search;

/// <summary>A way to take a waiting patient in, and its price.</summary>
internal struct Placement
{
    /// <summary>The region's operator, or <see cref="PatientTerms.Nobody"/> for leaving the patient out.</summary>
    public int Operator;
    public Pattern Pattern;
    public DayPositions Positions;

    /// <summary>Expected ticks of travel added.</summary>
    public double Travel;

    /// <summary>What serving the patient this way costs, with the loss of any change to the patient's care.</summary>
    public double Cost;

    public readonly bool IsFound => Operator != PatientTerms.Nobody;

    public static Placement Under(double cost) => new() { Operator = PatientTerms.Nobody, Cost = cost };
}

/// <summary>For each weekday, how many visits come before the new one.</summary>
[InlineArray(Week.Days)]
internal struct DayPositions
{
    private int first;
}

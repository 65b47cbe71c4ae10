namespace Hhc.Planning;

/// <summary>A patient whom the plan does not serve.</summary>
/// <param name="Patient">The patient's id.</param>
/// <param name="Reason">One of <see cref="UnassignedReasons"/>; later releases may add others.</param>
/// <param name="Detail">The cause and what would help, for people.</param>
public sealed record UnassignedPatient(string Patient, string Reason, string Detail);

/// <summary>The reasons for leaving a patient out.</summary>
public static class UnassignedReasons
{
    /// <summary>No operator who may serve the patient holds the level and the qualifications.</summary>
    public const string NoSkill = "no-skill";

    /// <summary>The patient refuses everyone who could serve them.</summary>
    public const string Refused = "refused";

    /// <summary>Too few operators can or may share the patient's care, as where a second carer is lacking.</summary>
    public const string NoTeam = "no-team";

    /// <summary>No allowed week has the visits needed.</summary>
    public const string NoPattern = "no-pattern";

    /// <summary>No operator with the level works the days of an allowed week.</summary>
    public const string NoWorkingDay = "no-working-day";

    /// <summary>No shift has room for the visit at an allowed time.</summary>
    public const string Window = "window";

    /// <summary>There is no way there, or no way back.</summary>
    public const string Unreachable = "unreachable";

    /// <summary>The days of those who could serve the patient are too short or too full.</summary>
    public const string NoCapacity = "no-capacity";

    /// <summary>The time for the visit had passed when the plan was made.</summary>
    public const string Passed = "passed";

    /// <summary>The care is optional, and no way was found to give it for less than its cost of skipping.</summary>
    public const string Optional = "optional";
}

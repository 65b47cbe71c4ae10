namespace Hhc.Planning.Engine;

/// <summary>How hard a placer tries.</summary>
/// <param name="Everyone">Whether every operator is asked, or the likely ones first.</param>
/// <param name="Offers">How many offers are tried for a role before it is given up.</param>
/// <param name="Trials">How many gaps are tried for a visit whose quotes are not exact.</param>
internal readonly record struct Effort(bool Everyone, int Offers, int Trials)
{
    /// <summary>For one of a search's many steps.</summary>
    public static Effort Quick => new(false, 2, 3);

    /// <summary>For a placement that may be the last word.</summary>
    public static Effort Thorough => new(true, 12, 12);
}

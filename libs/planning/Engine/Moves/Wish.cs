namespace Hhc.Planning.Engine;

/// <summary>What is settled about a placement beforehand.</summary>
/// <param name="Operator">Who takes the first role, or nobody.</param>
/// <param name="Slots">Slots that the pattern must have.</param>
internal readonly record struct Wish(int Operator, ulong Slots = 0)
{
    public static Wish None => new(Model.Nobody);
}

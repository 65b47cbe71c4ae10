namespace Hhc.Planning.Generation;

/// <summary>
/// The synthetic patients whose care takes more than one visit by one operator. They come in a fixed turn, so that
/// even a small week has each kind.
/// </summary>
internal static class ComplexCare
{
    public const string Insulin = "insulin";
    public const string Wounds = "wound care";
    public const string Hoist = "hoist";

    private const int Turn = 20;

    /// <summary>The patient with that number, and the name of their main care.</summary>
    public static (Patient Patient, string Care) Give(Patient patient, string care, int number, Weekday[] days) =>
        (number % Turn) switch
        {
            3 => (TwiceDaily(patient, days), "insulin twice a day"),
            7 => (patient with { Needs = ForTwo(Math.Min(days.Length, 2)) }, "bath with a hoist"),
            12 => (patient with { Needs = InOrder(Math.Min(days.Length, 2)) }, "pain relief and dressing"),
            _ => (patient with { Needs = [.. patient.Needs.Select(need => Usual(need, care, number))] }, care),
        };

    /// <summary>Nobody works seven mornings and evenings, so a small circle shares them.</summary>
    private static Patient TwiceDaily(Patient patient, Weekday[] days)
    {
        var injection = new Need { Visits = days.Length, Skill = 2, Minutes = 15, Qualifications = [Insulin] };
        return patient with
        {
            VisitsPerDay = 2,
            Continuity = Continuity.None,
            MaxOperators = 4,
            Needs =
            [
                injection with { Window = new Window(7.5 * 60, 9 * 60), MaxLateness = 15 },
                injection with { Window = new Window(17 * 60, 18.5 * 60), MaxLateness = 15 },
            ],
        };
    }

    private static Need[] ForTwo(int visits) =>
    [
        new() { Visits = visits, Minutes = 45, Window = new Window(8.5 * 60, 11.5 * 60), Qualifications = [Hoist] },
        new() { Visits = visits, Minutes = 30, With = 0 },
    ];

    /// <summary>The dressing is changed once the painkiller works, and before it wears off.</summary>
    private static Need[] InOrder(int visits) =>
    [
        new() { Visits = visits, Skill = 2, Minutes = 10 },
        new() { Visits = visits, Skill = 2, Minutes = 40, After = 0, Gap = new(30, 90), Qualifications = [Wounds] },
    ];

    private static Need Usual(Need need, string care, int number) => need with
    {
        Qualifications = care == Wounds && need.Skill == 2 ? [Wounds] : null,
        MaxLateness = need.Window is not null && number % 2 == 0 ? 20 : null,
    };
}

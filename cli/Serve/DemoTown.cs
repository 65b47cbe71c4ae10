using Hhc.Planning;
using Hhc.Planning.Generation;
using static System.FormattableString;

namespace Hhc.Cli.Serve;

/// <summary>The demo's people. All are made up, and the phone numbers are of a range kept for fiction.</summary>
internal static class DemoTown
{
    public const string Name = "Demo district (synthetic)";

    private const int Patients = 84;
    private const int Staff = 11;

    private static readonly string[] Carers =
    [
        "Ada Nwosu", "Ben Carter", "Cleo Marsh", "Dev Patel", "Elena Rossi", "Femi Cole", "Greta Lind", "Hugo Reyes",
        "Ines Duarte", "Jon Baird", "Kasia Nowak",
    ];

    private static readonly string[] Given =
        "Iris Alan Joan Karl Mary Omar Rosa Ivan Edna Paul Nora Sam Lily Ted Vera Amir June".Split(' ');

    private static readonly string[] Family =
        "Hale Moss Khan Bell Shaw Diaz Wood Park Reid Lowe Chen Ward Frost Nash Quinn Tate Gill Ross Kerr".Split(' ');

    private static readonly string[] Streets =
        ["Mill Lane", "Orchard Way", "Station Road", "Kiln Close", "Church Walk", "Ferry Street", "Elm Row"];

    private static readonly string?[] Notes =
    [
        null, "Key safe by the back door.", null, "Hard of hearing: knock loudly.", null, null,
        "Daughter is there in the mornings.", "Has a small dog.", null,
    ];

    private static readonly Need[] Care =
    [
        new() { Id = "morning care", Visits = 7, Minutes = 45, Window = Hours(7.5, 10.5) },
        new() { Id = "wound care", Visits = 3, Minutes = 40, Skill = 2 },
        new() { Id = "lunch", Visits = 7, Minutes = 30, Window = Hours(11.5, 13.5) },
        new() { Id = "medication", Visits = 7, Minutes = 30, Window = Hours(8, 12) },
        new() { Id = "bathing", Visits = 3, Minutes = 60 },
        new() { Id = "afternoon call", Visits = 5, Minutes = 30, Window = Hours(13.5, 16) },
    ];

    private static readonly Need FirstCheck =
        new() { Id = "first check", Visits = 1, Once = true, Minutes = 30, Window = Hours(17, 18) };

    /// <summary>As a standing week, from which history can be made.</summary>
    public static Problem Week { get; } = Make();

    /// <summary>Someone who needs a visit on a date after every shift has ended.</summary>
    public static Patient Latecomer(DateOnly date) => Week.Patients[^1] with
    {
        Id = "p-late",
        Name = "Tom Ives",
        Phone = "07700 900999",
        Notes = "Home from hospital this afternoon.",
        Needs = [FirstCheck with { Starts = date, Ends = date }],
    };

    private static Window Hours(double from, double to) => new(60 * from, 60 * to);

    private static Problem Make()
    {
        Problem land = WeekGenerator.Generate(new WeekRecipe { Patients = Patients, Days = 7, Towns = 2 });
        return land with
        {
            Name = Name,
            Operators = [.. Enumerable.Range(0, Staff).Select(Carer)],
            Patients =
            [
                .. land.Patients.Select((patient, at) => patient with
                {
                    Name = $"{Given[at % Given.Length]} {Family[at % Family.Length]}",
                    Address = Invariant($"{1 + (at * 7 % 60)} {Streets[at % Streets.Length]}"),
                    Phone = Invariant($"07700 900{200 + at}"),
                    Notes = Notes[at % Notes.Length],
                    Needs = [Care[at % Care.Length]],
                }),
            ],
        };
    }

    /// <summary>Everybody has two days off in a row, and they take turns, so that every day has enough.</summary>
    private static Operator Carer(int at) => new()
    {
        Id = Invariant($"o{at + 1}"),
        Name = Carers[at],
        Phone = Invariant($"07700 900{101 + at}"),
        Skill = at % 3 == 0 ? 2 : 1,
        Capacity = 450,
        Days = [.. Enum.GetValues<Weekday>().Where(day => ((int)day + (2 * at)) % 7 > 1)],
        Shift = at % 2 == 0 ? Hours(7, 15) : Hours(8, 16.5),
    };
}

using System.Globalization;
using System.Text.RegularExpressions;

namespace Hhc.Planning.Tests.Reasons;

/// <summary>Reads the advice in a detail as a person would, and edits the problem to follow it.</summary>
internal static class Coordinator
{
    private const string Who = "\"(?<op>[^\"]+)\"";
    private const string Which = "(?:the need|need \"?(?<need>[^\" ]+)\"?)";

    /// <summary>The field that a clause names, its words, and how to follow them.</summary>
    private static readonly (string Field, string Words, Func<Edit, Problem> Follow)[] Clauses =
    [
        ("capacity", $@"raise the capacity of {Who} to (?<n>\d+), .*",
            edit => edit.Operator(op => op with { Capacity = edit.Number })),
        ("shift", $"end the shift of {Who} at (?<to>.+)",
            edit => edit.Operator(op => op with { Shift = op.Hours with { To = edit.Time("to") } })),
        ("shift", $"start the shift of {Who} at (?<from>.+)",
            edit => edit.Operator(op => op with { Shift = op.Hours with { From = edit.Time("from") } })),
        ("capacity", $@"raise the capacity of shift (?<shift>\d+) of {Who} to (?<n>\d+), .*",
            edit => edit.Shift(shift => shift with { Capacity = edit.Number })),
        ("shifts", $@"end shift (?<shift>\d+) of {Who} at (?<to>.+)",
            edit => edit.Shift(shift => shift with { Hours = shift.Hours with { To = edit.Time("to") } })),
        ("shifts", $@"start shift (?<shift>\d+) of {Who} at (?<from>.+)",
            edit => edit.Shift(shift => shift with { Hours = shift.Hours with { From = edit.Time("from") } })),
        ("new shift", $"give {Who} a shift from (?<from>.+) to (?<to>.+) on (?<list>.+)",
            edit => edit.Operator(op => op with { Shifts = [.. op.Shifts!, .. edit.List.Select(edit.NewShift)] })),
        ("weeklyCapacity", $@"raise the weeklyCapacity of {Who} to (?<n>\d+), .*",
            edit => edit.Operator(op => op with { WeeklyCapacity = edit.Number })),
        ("minRest", $@"lower the minRest of {Who} to (?<n>\d+)",
            edit => edit.Operator(op => op with { MinRest = edit.Number })),
        ("steady", $@"set steady of {Which} to (?<n>\d+)",
            edit => edit.Need(need => need with { Steady = edit.Number })),
        ("toldMinutes", @"raise the policy's toldMinutes to (?<n>\d+)",
            edit => edit.Problem with { Policy = edit.Problem.Policy with { ToldMinutes = edit.Number } }),
        ("windows", $"widen the first window of {Which} to start at (?<from>.+)",
            edit => edit.Window(0, window => window with { From = edit.Time("from") })),
        ("windows", $"widen the last window of {Which} to end at (?<to>.+)",
            edit => edit.Window(^1, window => window with { To = edit.Time("to") })),
        ("days", $"add (?<list>.+) to the days of {Who}",
            edit => edit.Operator(op => op with { Days = [.. op.Days!, .. edit.List.Select(Enum.Parse<Weekday>)] })),
        ("break", $"do without the break of {Who}", edit => edit.Operator(op => op with { Break = null })),
        ("qualifications", $"add (?<list>.+) to the qualifications of {Who}",
            edit => edit.Operator(op => op with { Qualifications = [.. op.Qualifications ?? [], .. edit.List] })),
        ("window", $"widen the window of {Which} to start at (?<from>.+)",
            edit => edit.Need(need => need with { Window = need.Window!.Value with { From = edit.Time("from") } })),
        ("window", $"widen the window of {Which} to end at (?<to>.+)",
            edit => edit.Need(need => need with { Window = need.Window!.Value with { To = edit.Time("to") } })),
        ("window", $"write the window of {Which} as (?<from>.+) to (?<to>.+)",
            edit => edit.Need(need => need with { Window = new(edit.Time("from"), edit.Time("to")) })),
        ("gap", $@"open the gap of {Which} to \[0, null\]",
            edit => edit.Need(need => need with { Gap = new(0, double.PositiveInfinity) })),
        ("need days", $"allow any days for {Which}", edit => edit.Need(need => need with { Days = null })),
        ("minGapDays", $"set minGapDays of {Which} to 1", edit => edit.Need(need => need with { MinGapDays = 1 })),
        ("visitsPerDay", @"raise visitsPerDay to (?<n>\d+)",
            edit => edit.Patient(patient => patient with { VisitsPerDay = edit.Number })),
        ("maxOperators", @"raise the patient's maxOperators to (?<n>\d+)",
            edit => edit.Patient(patient => patient with { MaxOperators = edit.Number })),
        ("continuity", "set the patient's continuity to (?<list>.+)",
            edit => edit.Patient(patient => patient with { Continuity = Enum.Parse<Continuity>(edit.List[0], true) })),
        ("refuses", $"take {Who} out of \"refuses\"",
            edit => edit.Patient(patient => patient with { Refuses = [.. patient.Refuses!.Except([edit["op"]])] })),
        ("operator", "remove the pin in \"operator\"", edit => edit.Patient(patient => patient with
        {
            Operator = null,
            Needs = [.. patient.Needs.Select(need => need with { Operator = null })],
        })),
        ("patterns", @"add the row \[(?<list>.+)\] to patterns",
            edit => edit.Problem with { Patterns = [.. edit.Problem.Patterns!, [.. edit.List.Select(int.Parse)]] }),
        ("operators", @"add \w+ operator of skill (?<n>\d+)(?: with the qualifications (?<list>.+))? who .*", Hire),
        ("serve", "with the policy's serve set to (?<list>\"\\w+\"), .*", edit => edit.Problem with
        {
            Policy = edit.Problem.Policy with { Serve = Enum.Parse<ServePolicy>(edit.List[0], true) },
        }),
    ];

    /// <summary>For each sentence of advice, the fields that it names and the problem that follows it.</summary>
    public static IEnumerable<(string[] Fields, Problem Eased)> Follow(Problem problem, string patient, string detail)
    {
        foreach (string sentence in detail.TrimEnd('.').Split(". "))
        {
            string[] parts = sentence.Split("; and ");
            (string Field, Func<Edit, Problem> Follow, Match Match)[] read =
            [
                .. from part in parts
                   from clause in Clauses
                   let match = Regex.Match(part, $"^(?:Or )?{clause.Words}$", RegexOptions.IgnoreCase)
                   where match.Success
                   select (clause.Field, clause.Follow, match),
            ];
            if (read.Length > 0 || sentence.StartsWith("Or ", StringComparison.Ordinal))
            {
                Assert.True(read.Length == parts.Length, $"Not understood: {sentence}");
                yield return (Array.ConvertAll(read, clause => clause.Field),
                    read.Aggregate(problem, (eased, clause) => clause.Follow(new Edit(eased, patient, clause.Match))));
            }
        }
    }

    private static Problem Hire(Edit edit) => edit.Problem with
    {
        Operators =
        [
            .. edit.Problem.Operators,
            new Operator
            {
                Id = $"new{edit.Problem.Operators.Count}",
                Skill = edit.Number,
                Qualifications = edit.List,
                Capacity = 1440,
                Shift = new Window(0, edit.Problem.Patients.Any(IsSeenAtNight) ? 2880 : 1440),
            },
        ],
    };

    private static bool IsSeenAtNight(Patient patient) =>
        patient.Needs.Any(need => need.AllWindows.Any(window => window.From + need.Minutes > 22 * 60));

    private sealed record Edit(Problem Problem, string Id, Match Match)
    {
        public int Number => int.Parse(this["n"], CultureInfo.InvariantCulture);

        public string[] List => this["list"].Replace("\"", "").Split(", ", StringSplitOptions.RemoveEmptyEntries);

        private string Index => this["need"] is "" ? "0" : this["need"];

        public string this[string name] => Match.Groups[name].Value;

        public double Time(string name) => this[name].Split(':')
            .Aggregate(0, (sum, part) => (60 * sum) + int.Parse(part, CultureInfo.InvariantCulture));

        public Problem Operator(Func<Operator, Operator> change) =>
            Problem with { Operators = [.. Problem.Operators.Select(op => op.Id == this["op"] ? change(op) : op)] };

        public Problem Patient(Func<Patient, Patient> change) =>
            Problem with { Patients = [.. Problem.Patients.Select(one => one.Id == Id ? change(one) : one)] };

        public Problem Need(Func<Need, Need> change) => Patient(patient => patient with
        {
            Needs = [.. patient.Needs.Select((need, at) => $"{at}" == Index || need.Id == Index ? change(need) : need)],
        });

        public Problem Window(Index which, Func<Window, Window> change) => Need(need =>
        {
            Window[] windows = [.. need.AllWindows];
            windows[which] = change(windows[which]);
            return need with { Windows = windows };
        });

        public Problem Shift(Func<WorkShift, WorkShift> change) => Operator(op => op with
        {
            Shifts = [.. op.Shifts!.Select((shift, at) => $"{at}" == this["shift"] ? change(shift) : shift)],
        });

        /// <summary>On "Tue", "every Tue" or "Tue 2 Mar".</summary>
        public WorkShift NewShift(string when)
        {
            string day = when.Replace("every ", "");
            DateOnly? date = day.Length == 3
                ? null
                : Problem.Horizon!.Dates.Single(one => one.ToString("ddd d MMM", CultureInfo.InvariantCulture) == day);
            return new WorkShift
            {
                Days = [Enum.Parse<Weekday>(day[..3])],
                Hours = new(Time("from"), Time("to")),
                Starts = date,
                Ends = date,
            };
        }
    }
}

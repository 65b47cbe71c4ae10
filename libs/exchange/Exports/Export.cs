using System.Security.Cryptography;
using System.Text;
using Hhc.Planning.Absences;
using Hhc.Planning.Plans;
using Hhc.Views.Week;

namespace Hhc.Exchange.Exports;

/// <summary>One visit, and whose it is.</summary>
internal sealed record Call(Operator Operator, Weekday Day, Visit Visit)
{
    public Patient Patient => Visit.Patient;

    /// <summary>Null in a standing week.</summary>
    public DateOnly? Date => Visit.Date;

    /// <summary>Its index among the patient's needs, two of which may be alike.</summary>
    public int Need => Visit.NeedIndex;

    /// <summary>To the minute, as people are told it.</summary>
    public double Start => Math.Floor(Visit.Start + 0.5);

    public double End => Start + Math.Ceiling(Visit.Need.Minutes);
}

/// <summary>One break, to the minute, and whose it is.</summary>
internal sealed record Rest(Operator Operator, Weekday Day, double Start, double Minutes)
{
    public DateOnly? Date { get; init; }

    public int Shift { get; init; }

    public static Rest? Of(Caseload caseload, TourView tour) => tour.Break is var (from, _)
        ? new Rest(caseload.Operator, tour.Day, Math.Floor(from + 0.5), caseload.Operator.Break!.Minutes)
        {
            Date = tour.Date,
            Shift = tour.Shift,
        }
        : null;

    public double End => Start + Math.Ceiling(Minutes);
}

/// <summary>A plan, or one operator's part of it, on its way to another program.</summary>
internal sealed record Export(WeekView View)
{
    public Export(Problem problem, Plan plan)
        : this(new WeekView(problem, plan))
    {
    }

    /// <summary>Keeps one district's event ids apart from another's.</summary>
    public string District { get; init; } = View.Problem.Name ?? "";

    /// <summary>
    /// Any date in the week that calendars begin with; null for the present one, or for a dated plan's first.
    /// </summary>
    public DateOnly? Week { get; init; }

    /// <summary>Says which week is the present one.</summary>
    public TimeProvider Clock { get; init; } = TimeProvider.System;

    /// <summary>The id of the one operator to give; null for all.</summary>
    public string? Operator { get; init; }

    /// <summary>Rises with each plan of a live district.</summary>
    public long Version { get; init; }

    /// <summary>The plans of the dates that differ from the week; null to make them from the absences.</summary>
    public IReadOnlyList<Plan>? Covers { get; init; }

    public IEnumerable<Caseload> Caseloads =>
        Operator is null ? View.Caseloads : View.FindCaseload(Operator) is { } one ? [one] : [];

    public IEnumerable<Call> Calls => Caseloads.SelectMany(caseload => caseload.Tours.SelectMany(
        tour => tour.Visits.Select(visit => new Call(caseload.Operator, tour.Day, visit))));

    public IEnumerable<Rest> Rests => Caseloads.SelectMany(caseload => caseload.Tours, Rest.Of).OfType<Rest>();

    public IReadOnlyList<UnassignedPatient> Unassigned => Operator is null ? View.Unassigned : [];

    public IReadOnlyList<MissedNeed> Missed => Operator is null ? View.Missed : [];

    /// <summary>
    /// The visits of the earlier dated plan that this one takes from the operator or, where all are given, from
    /// everyone. Whoever was sent them has to be told.
    /// </summary>
    public IEnumerable<PlanChange> Withdrawn
    {
        get
        {
            HashSet<string?> made = [.. Calls.Select(call => call.Visit.Id)];
            return (View.Plan.Changes ?? [])
                .Where(change => change is { Visit: not null, FromDate: not null, FromOperator: not null }
                    && change.FromOperator == (Operator ?? change.FromOperator) && !made.Contains(change.Visit))
                .DistinctBy(change => change.Visit);
        }
    }

    /// <summary>Of so many days from the week's beginning, those that have a plan of their own.</summary>
    public Dictionary<DateOnly, Export> DatesOf(int days)
    {
        if (View.Plan.Cover is { } only)
        {
            return new() { [only.Date] = this };
        }

        DateOnly monday = DateOnly.FromDateTime(Monday());
        IEnumerable<DateOnly> dates = Dates.WithAbsences(View.Problem, View.Plan, monday, days);
        return (Covers ?? CoverPlanner.Solve(View.Problem, View.Plan, dates))
            .Where(plan => plan.Cover!.Date >= monday && plan.Cover.Date < monday.AddDays(days))
            .ToDictionary(plan => plan.Cover!.Date, plan => this with { View = new WeekView(View.Problem, plan) });
    }

    /// <summary>The local midnight that begins the week.</summary>
    public DateTime Monday()
    {
        DateOnly date =
            View.Plan.Cover?.Date ?? Week ?? View.Problem.Horizon?.First ?? Clock.TodayIn(View.Problem.TimeZone);
        return date.Monday().ToDateTime(TimeOnly.MinValue);
    }

    /// <summary>Whether a date is on or after the Monday that calendars begin with.</summary>
    public bool Reaches(DateOnly? date) => date?.ToDateTime(default) >= Monday();

    /// <summary>The other carers' parts of a visit for two or more.</summary>
    public IEnumerable<Call> Companions(Call call) =>
        View.Companions(call.Day, call.Visit).Select(other => new Call(other.Caseload.Operator, call.Day, other.Visit));

    /// <summary>Who else comes and how late it is, as sentences; null for an ordinary visit.</summary>
    public string? NoteOn(Call call)
    {
        List<string> notes =
            [.. Companions(call).Select(other => $"Together with {other.Operator.Name ?? other.Operator.Id}.")];
        if (call.Visit.Lateness > 0)
        {
            notes.Add($"Starts {Views.Wording.Duration(call.Visit.Lateness)} late.");
        }

        return notes.Count == 0 ? null : string.Join(' ', notes);
    }

    /// <summary>
    /// The same for a patient's visit on a day, whoever comes and whenever, and shows no one's id. The need is part of
    /// it only where the day can hold another visit, so a patient's first need keeps its ids when a second joins it.
    /// A dated visit has an id of its own, which also outlasts a move to another date.
    /// </summary>
    public string IdOf(Call call)
    {
        if (call.Date is { } date)
        {
            return IdOfVisit(call.Visit.Id ?? $"{date:O}:{call.Visit.Need.KeyAt(call.Need)}:{call.Patient.Id}");
        }

        bool alone = call.Need == 0 || (call.Patient.VisitsPerDay == 1 && call.Visit.Need.Link is null);
        return Hashed($"{(alone ? "" : $"{call.Need}:")}{call.Day}:{call.Patient.Id}");
    }

    public string IdOfVisit(string visit) => Hashed($"visit:{visit}");

    public string IdOf(Rest rest) => Hashed($"break{(rest.Shift > 0 ? rest.Shift : "")}:"
        + $"{(rest.Date is { } date ? $"{date:O}" : rest.Day)}:{rest.Operator.Id}");

    private string Hashed(string key) => Convert.ToHexStringLower(
        SHA256.HashData(Encoding.UTF8.GetBytes($"{District.Length}:{District}:{key}")), 0, 16);
}

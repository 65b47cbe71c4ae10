using Hhc.Planning.Calendars;
using Hhc.Planning.Engine;
using Hhc.Planning.Travel;
using Hhc.Planning.Validation;

namespace Hhc.Planning.Assignment;

/// <summary>
/// The shortest run of weeks that a horizon more or less repeats: the care and the staff of its middle, with nobody
/// away. Searching that, and starting from it, makes a month cost little more than a week.
/// </summary>
internal sealed class UsualWeeks
{
    private readonly Model whole;
    private readonly DateOnly middle;
    private readonly int weeks;

    /// <summary>For each patient, where each of the needs that are kept stands among all.</summary>
    private readonly Dictionary<string, int[]> kept = [];

    private UsualWeeks(Model whole, int weeks)
    {
        (this.whole, this.weeks) = (whole, weeks);
        Problem problem = whole.Problem;
        middle = problem.Horizon!.First.AddDays(whole.Days / 2);
        double times = whole.Days / (7.0 * weeks);
        DateOnly monday = problem.Horizon.First.Monday();
        Problem usual = problem with
        {
            Horizon = new Horizon { Starts = monday, Ends = monday.AddDays((7 * weeks) - 1) },
            Absences = null,
            Operators = [.. problem.Operators.Where(op => IsOn(op.Starts, op.Ends)).Select(op => Usual(op, monday))],
            Patients = [.. problem.Patients.Where(one => IsOn(one.Starts, one.Ends)).Select(Usual).OfType<Patient>()],
            Policy = problem.Policy with
            {
                Gamma = problem.Policy.Gamma * times,
                Costs = problem.Policy.Costs with
                {
                    NewFace = problem.Policy.Costs.NewFace / times,
                    NewDay = problem.Policy.Costs.NewDay / times,
                    MaxLateness = problem.Policy.Costs.MaxLateness / times,
                },
            },
        };
        Model = (weeks == 1 ? Standing(usual) : null) ?? new Model(usual, CorrectionOfKept(), repeats: true);
        IsExact = whole.Days % (7 * weeks) == 0 && whole.Timeline.WeekdayOf(0) == 0
            && Array.TrueForAll(whole.Operators, op => Repeats(op.Days) && op.AwayDays == 0)
            && Array.TrueForAll(whole.Needs, need => need.Course is { Menus: null } course
                && course.Possible == whole.Timeline.All && course.Calendar.Rule is { Once: false } rule
                && weeks % rule.Every == 0);
    }

    public Model Model { get; }

    /// <summary>Whether every week of the horizon is one of these.</summary>
    public bool IsExact { get; }

    /// <summary>Null for a horizon that is too short to repeat anything.</summary>
    public static UsualWeeks? Of(Model whole)
    {
        int weeks = PeriodOf(whole.Problem);
        return whole.Days >= 7 * weeks * 3 / 2 + 2 ? new UsualWeeks(whole, weeks) : null;
    }

    /// <summary>After how many weeks the rota repeats.</summary>
    public static int PeriodOf(Problem problem) => problem.Operators.SelectMany(op => op.Shifts ?? [])
        .Select(shift => shift.EveryWeeks).Distinct().Where(every => every <= 4)
        .Aggregate(1, (period, every) => Enumerable.Range(1, every).Select(n => n * period).First(n => n % every == 0));

    /// <summary>The tours of these weeks on every date that they stand for.</summary>
    public IEnumerable<Tour> Unrolled(IReadOnlyList<Tour> tours)
    {
        DateOnly monday = whole.Problem.Horizon!.First.Monday();
        foreach (Tour tour in tours)
        {
            Stop[] stops = [.. tour.Stops.Select(stop => stop with { Need = kept[stop.Patient][stop.Need] })];
            for (DateOnly date = tour.Date ?? monday.AddDays((int)tour.Day);
                date <= whole.Problem.Horizon.Last; date = date.AddDays(7 * weeks))
            {
                yield return tour with { Date = date, Stops = stops };
            }
        }
    }

    private bool Repeats(ulong days) => days >> (7 * weeks) == (days & whole.Timeline.Before(whole.Days - (7 * weeks)));

    private bool IsOn(DateOnly? starts, DateOnly? ends) => !(middle < starts || middle > ends);

    /// <summary>A standing week is searched fastest. It will do unless some care takes stand-ins on days off.</summary>
    private Model? Standing(Problem usual)
    {
        if (usual.Patients.Any(patient => patient.MayHaveSeveralADay && patient.Needs.Count > Limits.NeedsSharingDays))
        {
            return null;
        }

        var week = new Model(
            usual with
            {
                Horizon = null,
                Policy = usual.Policy with { Serve = ServePolicy.Patient },
                Operators = [.. usual.Operators.Select(op => op with { Shifts = op.Shifts?.Select(Always).ToList() })],
            },
            CorrectionOfKept());
        Hope.Mark(Snapshot.Empty(week));
        return week.Patients.Count(patient => !patient.IsServable) <= week.Patients.Length / 50 ? week : null;

        static WorkShift Always(WorkShift shift) => shift with { Starts = null, EveryWeeks = 1 };
    }

    private TravelCorrection? CorrectionOfKept() => whole.Correction is not { } learned ? null : learned with
    {
        Patients = learned.Patients.Where(each => kept.ContainsKey(each.Key)).ToDictionary(
            each => each.Key,
            each => each.Value with
            {
                MinutesByNeed = [.. kept[each.Key].Select(each.Value.MinutesByNeed.ElementAtOrDefault)],
            }),
    };

    /// <summary>
    /// A shift keeps its place in the list, and one that is worked in turns the week that those count from.
    /// </summary>
    private Operator Usual(Operator op, DateOnly monday) => op with
    {
        Starts = null,
        Ends = null,
        Shifts = op.Shifts?.Select(shift => shift with
        {
            Days = IsOn(shift.Starts?.AddDays(7 - (7 * shift.EveryWeeks)), shift.Ends) && weeks % shift.EveryWeeks == 0
                ? shift.Days
                : [],
            Starts = shift is { EveryWeeks: > 1, Starts: { } starts }
                ? starts.Monday()
                    .AddDays(-7 * shift.EveryWeeks * Math.Max(0, (starts.DayNumber - monday.DayNumber + 7) / 7))
                : null,
            Ends = null,
        }).ToList(),
    };

    /// <summary>Null for a patient who has no regular care then.</summary>
    private Patient? Usual(Patient patient)
    {
        List<int> places = [];
        foreach ((int index, Need need) in patient.Needs.Index())
        {
            bool isRegular = !need.Once && need.EveryWeeks <= 2 && IsOn(need.Starts, need.Ends);
            places.AddRange(isRegular && (need.Link is not { } link || places.Contains(link)) ? [index] : []);
        }

        int? Place(int? link) => link is { } index ? places.IndexOf(index) : null;
        kept[patient.Id] = [.. places];
        return places.Count == 0 ? null : patient with
        {
            Starts = null,
            Ends = null,
            Needs =
            [
                .. places.Select(index => patient.Needs[index]).Select(need => need with
                {
                    Starts = null,
                    Ends = null,
                    FirstBy = null,
                    EveryWeeks = weeks % need.EveryWeeks == 0 ? need.EveryWeeks : 1,
                    With = Place(need.With),
                    After = Place(need.After),
                }),
            ],
        };
    }
}

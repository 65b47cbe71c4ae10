using Hhc.Planning.Calendars;
using Hhc.Planning.Patterns;
using Hhc.Planning.Travel;

namespace Hhc.Planning.Engine;

/// <summary>
/// A valid problem compiled for the engine: ids become indexes, minutes ticks, working hours a table of shifts, and
/// needs patterns or courses. The sites are the patients' homes, the operators' bases, and any other ends of tours.
/// </summary>
internal sealed class Model
{
    public const int Week = 7;
    public const int Nobody = -1;

    /// <summary>Where nothing else sets a limit, steady times are chosen before this many minutes.</summary>
    public const int SteadyUntil = 20 * 60;

    /// <summary>The factor on the loss of a missed visit from one priority to the next that the problem has.</summary>
    private const int PriorityStep = 4;

    private readonly int[] operatorOfEnd;

    /// <param name="problem">If it has a horizon, that has its dates.</param>
    /// <param name="correction">What history adds to the map.</param>
    /// <param name="repeats">Whether the horizon, of whole weeks, stands for more that are like it.</param>
    /// <param name="like">A model whose patients after the first are the same, and are never placed or moved.</param>
    public Model(Problem problem, TravelCorrection? correction, bool repeats = false, Model? like = null)
    {
        Problem = problem;
        (Timeline, Rota) = (new Timeline(problem.Horizon, repeats), new Rota(problem));
        (Days, IsDated, Calendars) = (Timeline.Days, problem.Horizon is not null, new(problem, Timeline));
        Map = new TravelMap(problem.Travel);
        Correction = correction;
        IsCorrected = correction is not null;
        Serve = problem.Policy.Serve;
        Operators = new OperatorTerms[problem.Operators.Count];
        foreach ((int index, Operator op) in problem.Operators.Index())
        {
            OperatorIndex[op.Id] = index;
            OperatorCorrection? learned = correction?.Operators.GetValueOrDefault(op.Id);
            Operators[index] = new OperatorTerms(problem, Rota, index, Map, learned);
        }

        Stride = Days * Math.Max(1, Operators.Max(op => (int?)op.Rostered.Max(shifts => shifts.Length)) ?? 1);
        LimitsWeeks = Array.Exists(Operators, op => op.WeekLimits is not null);
        Crews = new Crews(problem, Operators);
        Tariff = new Tariff(problem, Operators);
        (int longestVisit, int latestOpening) = Extremes(problem);
        Daylight = DaylightOf(latestOpening);
        var compiler = new PatientCompiler(this);
        Patients = new PatientTerms[problem.Patients.Count];
        List<NeedTerms> needs = [];
        for (int index = 0; index < Patients.Length; index++)
        {
            PatientIndex[problem.Patients[index].Id] = index;
            Patients[index] = like is not null && index > 0 ? like.Patients[index] : compiler.Compile(index);
            needs.AddRange(Patients[index].Needs);
        }

        Needs = [.. needs];
        HasSoftWindows = needs.Exists(need => Array.Exists(need.Menu, hours => hours.Due < hours.Closes));
        HasCourses = Array.Exists(Patients, patient => patient.HasCourses);
        HasPriorities = Weigh();
        operatorOfEnd = [.. Operators.Where(op => op.End != op.Site).Select(op => op.Index)];
        Sites =
        [
            .. Patients.Select(patient => patient.Site), .. Operators.Select(op => op.Site),
            .. operatorOfEnd.Select(op => Operators[op].End),
        ];
        foreach (OperatorTerms op in Operators)
        {
            op.EndSite = Patients.Length
                + (op.End == op.Site ? op.Index : Operators.Length + Array.BinarySearch(operatorOfEnd, op.Index));
        }

        Shifts = ShiftTable.Of(this, longestVisit, latestOpening);
        Neighbours = new Neighbours(Map, Sites[..Patients.Length]);
    }

    public Problem Problem { get; }

    public Timeline Timeline { get; }

    public Rota Rota { get; }

    public CalendarCatalog Calendars { get; }

    public Daylight Daylight { get; }

    /// <summary>How many days there are, planned or not.</summary>
    public int Days { get; }

    /// <summary>How many shifts each operator has: every day's first, then every day's second, and so on.</summary>
    public int Stride { get; }

    public bool IsDated { get; }

    /// <summary>The days after today.</summary>
    public ulong Ahead { get; set; } = ulong.MaxValue;

    public bool HasCourses { get; }

    public bool HasPriorities { get; }

    public bool LimitsWeeks { get; }

    /// <summary>Whether the quotes for several days can be added up, and each day has one tour to ask.</summary>
    public bool HasPlainShifts => Stride == Days && !LimitsWeeks;

    public TravelMap Map { get; }

    public TravelCorrection? Correction { get; }

    /// <summary>Whether history makes the expected legs differ from the map's.</summary>
    public bool IsCorrected { get; }

    public ServePolicy Serve { get; }

    public bool HasSoftWindows { get; }

    /// <summary>Whether a visit can start after it is due or told, at a cost.</summary>
    public bool MayBeLate => HasSoftWindows || Tariff.HoldsTimes || Tariff.PricesEnds;

    /// <summary>Whether times have a price, so that the gap with the lowest quote need not be the best.</summary>
    public bool PricesClock => MayBeLate || Tariff.PricesRest;

    public OperatorTerms[] Operators { get; }

    /// <summary><see cref="Stride"/> for each operator, worked or not.</summary>
    public Shift[] Shifts { get; }

    public PatientTerms[] Patients { get; }

    /// <summary>Every patient's, in order.</summary>
    public NeedTerms[] Needs { get; }

    public Site[] Sites { get; }

    public Dictionary<string, int> OperatorIndex { get; } = [];

    public Dictionary<string, int> PatientIndex { get; } = [];

    public Crews Crews { get; }

    public Neighbours Neighbours { get; }

    public Tariff Tariff { get; }

    /// <summary>The score of a plan that has no costs but travel.</summary>
    public Score ScoreOf(long loss, double maxUtilization, double travel) =>
        Tariff.ScoreOf(new Sums { Missed = loss, Travel = (long)Math.Round(travel) }, maxUtilization);

    /// <summary>History's factor on the legs that end at a site.</summary>
    public double SlowdownAt(int site) => (site - Patients.Length) switch
    {
        < 0 => Patients[site].Slowdown,
        int op when op < Operators.Length => Operators[op].ReturnSlowdown,
        int end => Operators[operatorOfEnd[end - Operators.Length]].ReturnSlowdown,
    };

    /// <summary>The day of a plan's tour; outside the timeline where the model lacks it.</summary>
    public int DayOf(Tour tour) => IsDated ? tour.Date is { } date ? Timeline.DayOf(date) : -1 : (int)tour.Day;

    /// <summary>The shift of a plan's tour, where the problem has it worked; else null.</summary>
    public Shift? ShiftOf(Tour tour)
    {
        int day = DayOf(tour);
        int layer = Timeline.Has(day) && OperatorIndex.TryGetValue(tour.Operator, out int op)
            ? Array.FindIndex(Operators[op].Rostered[day], shift => shift.Number == tour.Shift)
            : -1;
        return layer < 0 ? null : Shifts[(OperatorIndex[tour.Operator] * Stride) + (layer * Days) + day];
    }

    /// <summary>Gives each need the weight of its priority. False where all have the same.</summary>
    private bool Weigh()
    {
        int[] used = [.. Needs.Select(need => need.Priority).Distinct().Order()];
        foreach (PatientTerms patient in used.Length > 1 ? Patients : [])
        {
            Array.ForEach(
                patient.Needs, need => need.Weight = (long)Math.Pow(PriorityStep, used.IndexOf(need.Priority)));
            patient.Sum();
        }

        return used.Length > 1;
    }

    /// <summary>The longest visit, and the latest time that a window or a gap can make a tour wait for.</summary>
    private (int LongestVisit, int LatestOpening) Extremes(Problem problem)
    {
        (double longest, double latest, bool waitsForOthers) = (0, 0, false);
        foreach (Patient patient in problem.Patients)
        {
            double opening = 0;
            double gaps = 0;
            foreach (Need need in patient.Needs)
            {
                longest = Math.Max(longest, need.Minutes);
                opening = Math.Max(opening, need.AllWindows is [.., var window] ? window.From : 0);
                opening = double.IsFinite(problem.Policy.SteadyOf(need)) ? Math.Max(opening, SteadyUntil) : opening;
                gaps += need.Gap?.From ?? 0;
                waitsForOthers |= need.Link is not null || patient.MayHaveSeveralADay;
            }

            latest = Math.Max(latest, opening + gaps);
        }

        // A visit that waits for another operator's can be as late as that operator's day.
        int opens = Ticks.Duration(latest);
        long last = waitsForOthers ? Operators.Max(op => (long?)ShiftTable.Dusk(op, opens)) ?? 0 : 0;
        return (Ticks.Duration(longest), (int)Math.Max(opens, last));
    }

    private Daylight DaylightOf(int latestOpening)
    {
        long dawn = Operators.Min(op => (long?)op.Leaves) ?? 0;
        long dusk = Operators.Max(op => (long?)ShiftTable.Dusk(op, latestOpening)) ?? 0;
        long end = Operators.SelectMany(op => op.Kinds).Max(kind => (long?)(kind.Returns % Ticks.Never)) ?? 0;
        int days = Pattern.BitsOf(Problem.Days);
        return new Daylight(dawn, dusk, end,
        [
            .. Enumerable.Range(1, Week - 1).Where(apart =>
                dusk > dawn + ((long)apart * Ticks.PerDay) && (days & ((days | (days << Week)) >> apart)) != 0),
        ]);
    }
}

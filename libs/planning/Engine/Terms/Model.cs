using Hhc.Planning.Patterns;
using Hhc.Planning.Travel;

namespace Hhc.Planning.Engine;

/// <summary>
/// A valid problem compiled for the engine: ids become indexes, minutes ticks, working hours a table of shifts, and
/// needs patterns. The sites are the patients' homes, then the operators' bases.
/// </summary>
internal sealed class Model
{
    public const int Days = 7;
    public const int Nobody = -1;

    public Model(Problem problem, TravelCorrection? correction)
    {
        Problem = problem;
        Map = new TravelMap(problem.Travel);
        Correction = correction;
        IsCorrected = correction is not null;
        Serve = problem.Policy.Serve;
        Operators = new OperatorTerms[problem.Operators.Count];
        foreach ((int index, Operator op) in problem.Operators.Index())
        {
            OperatorIndex[op.Id] = index;
            OperatorCorrection? learned = correction?.Operators.GetValueOrDefault(op.Id);
            Operators[index] = new OperatorTerms(problem, index, Map.SiteOf(problem.BaseOf(op)), learned);
        }

        Crews = new Crews(problem, Operators);
        (int longestVisit, int latestOpening) = Extremes(problem);
        var compiler = new PatientCompiler(this, DaylightOf(latestOpening));
        Patients = new PatientTerms[problem.Patients.Count];
        List<NeedTerms> needs = [];
        for (int index = 0; index < Patients.Length; index++)
        {
            PatientIndex[problem.Patients[index].Id] = index;
            Patients[index] = compiler.Compile(index);
            needs.AddRange(Patients[index].Needs);
        }

        Needs = [.. needs];
        HasSoftWindows = needs.Exists(need => need.Due < need.Closes);
        Sites = [.. Patients.Select(patient => patient.Site), .. Operators.Select(op => op.Site)];
        Shifts = ShiftTable.Of(this, longestVisit, latestOpening);
        Tariff = new Tariff(problem, Operators);
        Neighbours = new Neighbours(Map, Sites[..Patients.Length]);
    }

    public Problem Problem { get; }

    public TravelMap Map { get; }

    public TravelCorrection? Correction { get; }

    /// <summary>Whether history makes the expected legs differ from the map's.</summary>
    public bool IsCorrected { get; }

    public ServePolicy Serve { get; }

    public bool HasSoftWindows { get; }

    /// <summary>Whether a visit can start after it is due or told, at a cost.</summary>
    public bool MayBeLate => HasSoftWindows || Tariff.HoldsTimes;

    /// <summary>Whether times have a price, so that the gap with the lowest quote need not be the best.</summary>
    public bool PricesClock => MayBeLate || Tariff.Costs.Waiting > 0;

    public OperatorTerms[] Operators { get; }

    /// <summary>Seven for each operator, worked or not.</summary>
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
    public double SlowdownAt(int site) =>
        site < Patients.Length ? Patients[site].Slowdown : Operators[site - Patients.Length].ReturnSlowdown;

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
                opening = Math.Max(opening, need.Window?.From ?? 0);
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
        int days = Pattern.BitsOf(Problem.Days);
        return new Daylight(dawn, dusk,
        [
            .. Enumerable.Range(1, Days - 1).Where(apart =>
                dusk > dawn + ((long)apart * Ticks.PerDay) && (days & ((days | (days << Days)) >> apart)) != 0),
        ]);
    }
}

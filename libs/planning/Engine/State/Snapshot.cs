using System.Runtime.CompilerServices;

namespace Hhc.Planning.Engine;

/// <summary>One shift's visits, frozen.</summary>
/// <param name="Needs">The numbers of their needs, in order.</param>
/// <param name="Floors">Where some are tied to others, the earliest start of each; else null.</param>
/// <param name="Totals">Null for a tour from outside the engine, until it has passed through a solution.</param>
internal sealed record FrozenTour(int[] Needs, int[]? Floors = null, TourTotals? Totals = null)
{
    public static FrozenTour Empty { get; } = new([]);

    /// <summary>Where some visits choose their hours, those of each; null gives each its first choice.</summary>
    public Hours[]? Hours { get; init; }

    /// <summary>The tour without some needs, and so without its totals if it had any of them.</summary>
    public FrozenTour Without(Predicate<int> goes) => !Array.Exists(Needs, goes)
        ? this
        : new FrozenTour([.. Needs.Where(need => !goes(need))], Floors?.Where((_, at) => !goes(Needs[at])).ToArray())
        {
            Hours = Hours?.Where((_, at) => !goes(Needs[at])).ToArray(),
        };
}

/// <summary>A whole plan between spells of search: a tour for each shift. Never changed once made.</summary>
internal sealed class Snapshot
{
    /// <summary>The sums count only the tours that have totals, and the promises as they stand now.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Snapshot(Model model, FrozenTour[] tours)
    {
        Model = model;
        Tours = tours;
        Utilizations = Array.ConvertAll(model.Operators, op => op.PastWork * op.UtilizationPerTick);
        MissedOf = new long[model.Patients.Length];
        Ledger = new Ledger(model);
        OperatorOf = new int[model.Patients.Length];
        VisitsOf = new int[model.Patients.Length];
        Array.Fill(OperatorOf, Model.Nobody);
        byte[] made = new byte[model.Needs.Length];
        Sums sums = default;
        for (int index = 0; index < tours.Length; index++)
        {
            Shift shift = model.Shifts[index];
            int op = shift.Operator.Index;
            foreach (int number in tours[index].Needs)
            {
                NeedTerms need = model.Needs[number];
                made[number]++;
                VisitsOf[need.Patient]++;
                OperatorOf[need.Patient] = op;
                if (need.Course is not null)
                {
                    Ledger.Note(need, shift.Day, op);
                }

                sums.Changed += need.Promise?.LossOf(op, shift.Day) ?? 0;
            }

            sums.MaxIdle = model.Tariff.Costs.MaxIdle > 0
                ? Math.Max(sums.MaxIdle, Idleness.Of(shift, tours[index].Totals ?? default))
                : 0;
            if (tours[index].Totals is { } totals)
            {
                sums.Add(model.Tariff, shift, totals, 1);
                sums.Add(totals.Timing, 1);
                sums.MaxLateness = Math.Max(sums.MaxLateness, totals.Timing.MaxLateness);
                Utilizations[op] += totals.Workload * shift.Operator.UtilizationPerTick;
            }
        }

        foreach (PatientTerms patient in model.Patients)
        {
            Verdict verdict = patient is { HasCourses: true, IsServable: true } ? Ledger.Judge(patient) : default;
            foreach (NeedTerms need in patient.HasCourses ? [] : patient.Needs)
            {
                verdict = verdict with { Missed = verdict.Missed + need.LossWith(made[need.Number]) };
            }

            verdict =
                patient is { HasCourses: false, IsServable: true, SkipFee: { } fee } && VisitsOf[patient.Index] == 0
                ? new Verdict(0, 0, 0, fee)
                : verdict;
            sums.Add(verdict, 1);
            MissedOf[patient.Index] = verdict.Missed + verdict.Skipped;
        }

        double highest = 0;
        foreach (double utilization in Utilizations)
        {
            highest = Math.Max(highest, utilization);
        }

        Sums = sums;
        Score = model.Tariff.ScoreOf(sums, highest);
    }

    public Model Model { get; }

    /// <summary>One for each of the model's shifts.</summary>
    public FrozenTour[] Tours { get; }

    public Sums Sums { get; }

    /// <summary>Meaningful only where the sums are lawful.</summary>
    public Score Score { get; }

    /// <summary>Each operator's expected workload over their capacity.</summary>
    public double[] Utilizations { get; }

    /// <summary>For each patient, one of their operators, or nobody.</summary>
    public int[] OperatorOf { get; }

    /// <summary>How many visits each patient gets.</summary>
    public int[] VisitsOf { get; }

    /// <summary>For each patient, more than 0 where a search could win something by giving them a visit.</summary>
    public long[] MissedOf { get; }

    /// <summary>It has scratch space, and so is for one thread to read.</summary>
    public Ledger Ledger { get; }

    /// <summary>The patients who lack a visit that some plan might make.</summary>
    public int[] Waiting => [.. Enumerable.Range(0, MissedOf.Length).Where(each => MissedOf[each] > 0)];

    public static Snapshot Empty(Model model)
    {
        var tours = new FrozenTour[model.Shifts.Length];
        Array.Fill(tours, FrozenTour.Empty);
        return new Snapshot(model, tours);
    }

    /// <summary>An operator's tours.</summary>
    public ArraySegment<FrozenTour> CaseloadOf(int op) => new(Tours, op * Model.Stride, Model.Stride);

    /// <summary>The mean leg in ticks, and never quite nothing.</summary>
    public double TypicalLeg()
    {
        int legs = Tours.Sum(tour => tour.Needs.Length == 0 ? 0 : tour.Needs.Length + 1);
        return Math.Max(0.05 * Ticks.PerMinute, (double)Sums.Travel / Math.Max(1, legs));
    }

    /// <summary>This snapshot with the tours of each part's operators replaced.</summary>
    public Snapshot With(IEnumerable<(int[] Operators, FrozenTour[] Tours)> parts)
    {
        FrozenTour[] merged = [.. Tours];
        foreach ((int[] operators, FrozenTour[] tours) in parts)
        {
            for (int index = 0; index < operators.Length; index++)
            {
                Array.Copy(tours, index * Model.Stride, merged, operators[index] * Model.Stride, Model.Stride);
            }
        }

        return new Snapshot(Model, merged);
    }

    /// <summary>The same tours, each with its totals worked out afresh. They need not be lawful.</summary>
    public Snapshot Measured() =>
        Solution.Of(new Snapshot(Model, [.. Tours.Select(tour => tour with { Totals = null })])).ToSnapshot();
}

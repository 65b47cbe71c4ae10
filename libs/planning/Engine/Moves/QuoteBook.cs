using System.Runtime.CompilerServices;
using Hhc.Planning.Calendars;
using Hhc.Planning.Validation;

namespace Hhc.Planning.Engine;

/// <summary>What a visit would cost with one operator on one day, and where it would go.</summary>
internal struct Entry
{
    /// <summary>Infinite where it does not fit.</summary>
    public double Cost;
    public int Tour;
    public int Position;

    /// <summary>Of the tour, when it was quoted.</summary>
    public long Version;
    public Hours Hours;
}

/// <summary>
/// The quotes for the visits of one patient, by need, operator and day. Each is asked for when it is first needed.
/// </summary>
internal sealed class QuoteBook(Solution solution, Meter meter, Band[] bands)
{
    private const double Closed = double.PositiveInfinity;

    private readonly Model model = solution.Model;
    private readonly Pile<Row> rows = new();
    private readonly (long Edition, int Row)[]?[] rowOf = new (long, int)[]?[Limits.NeedsPerPatient];
    private readonly long[] editions = new long[Limits.NeedsPerPatient];
    private Entry[] entries = new Entry[1024];
    private long edition;
    private LegRow legs;

    /// <summary>Forgets every quote.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Open(PatientTerms patient)
    {
        rows.Clear();
        legs = solution.Legs.RowOf(solution.NodeOf(patient.Index));
        foreach (NeedTerms need in patient.Needs)
        {
            Forget(need);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Forget(NeedTerms need) => editions[need.Index] = ++edition;

    /// <summary>The page of a need and an operator.</summary>
    /// <param name="need">Whose visits.</param>
    /// <param name="op">Who would make them.</param>
    /// <param name="visits">About how many of them, which the price of balance depends on.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int PageOf(NeedTerms need, int op, int visits)
    {
        ref (long Edition, int Row) known = ref (rowOf[need.Index] ??= new (long, int)[model.Operators.Length])[op];
        if (known.Edition != editions[need.Index])
        {
            known = (editions[need.Index], NewRow(need, op, visits));
        }

        return known.Row;
    }

    /// <summary>The days on which the page's operator may come at all.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ulong OpenOn(int page) => rows[page].Open;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Cost(int page, NeedTerms need, int day)
    {
        ref Row row = ref rows[page];
        return !Bits.Has(row.Open, day) ? Closed
            : Bits.Has(row.Known, day) ? entries[(page * model.Days) + day].Cost
            : Ask(ref row, ref entries[(page * model.Days) + day], need, day);
    }

    /// <summary>Its cost must have been asked for.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref Entry At(int page, int day) => ref entries[(page * model.Days) + day];

    /// <summary>For a quote that did not hold.</summary>
    public void Close(int page, int day) => rows[page].Open &= ~(1UL << day);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int NewRow(NeedTerms need, int op, int visits)
    {
        (double balance, double travel) = meter.PricesFor(op, (double)need.Service * visits);
        Course course = need.Course!;
        OperatorTerms terms = model.Operators[op];
        ulong allowed = need.Crew.Has[op] ? ulong.MaxValue : course.Cover.Has[op] ? course.PinYields : 0;
        bool overlaps = terms.Leaves <= need.Closes && terms.Returns >= need.Opens + need.Service;
        rows.Add(new Row(op, overlaps ? allowed & terms.Days : 0, balance / Math.Max(1, visits), travel));
        if (rows.Count * model.Days > entries.Length)
        {
            Array.Resize(ref entries, 2 * rows.Count * model.Days);
        }

        return rows.Count - 1;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Ask(ref Row row, ref Entry entry, NeedTerms need, int day)
    {
        row.Known |= 1UL << day;
        entry.Cost = Closed;
        WorkingTour? tour = solution.TourOf(row.Operator, day);
        var request = new Request(need, solution.NodeOf(need.Patient), legs);
        if (tour.Shift.Sibling < 0 && meter.IsSimple(need, day) && meter.TryQuoteSimply(
            tour, need.Service, legs, row.Travel, Closed, out entry.Cost, out entry.Position))
        {
            (entry.Tour, entry.Version) = (tour.Index, tour.Version);
            return entry.Cost += row.Balance;
        }

        if (need.IsTied)
        {
            solution.Narrow(ref request, day);
        }

        for (entry.Cost = Closed; tour is not null; tour = solution.SiblingOf(tour))
        {
            foreach (Hours option in need.IsTied && solution.HasPartner(tour, need) ? [] : need.MenuOn(day))
            {
                Hours hours = option.Within(bands[need.Index]);
                if (tour.Shift.Reaches(hours, need.Service)
                    && meter.TryQuote(tour, request.In(hours), row.Travel, entry.Cost, Gap.First, out Quote quote)
                    && quote.Cost < entry.Cost)
                {
                    (entry.Cost, entry.Tour, entry.Position, entry.Version, entry.Hours) =
                        (quote.Cost, tour.Index, quote.Gap.Position, tour.Version, hours);
                }
            }
        }

        return entry.Cost += row.Balance;
    }

    /// <summary>One need with one operator: the days that are open and quoted, and the prices of each visit.</summary>
    private record struct Row(int Operator, ulong Open, double Balance, double Travel)
    {
        public ulong Known { get; set; }
    }
}

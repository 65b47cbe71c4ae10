using System.Runtime.CompilerServices;
using Hhc.Planning.Calendars;
using Hhc.Planning.Validation;

namespace Hhc.Planning.Engine;

/// <summary>
/// Gives a patient with courses the visits that they lack, role by role: it has the usual operator and the days chosen
/// by quotes, makes those visits, and shares the rest among stand-ins.
/// </summary>
internal sealed class CoursePlacer
{
    private readonly Solution solution;
    private readonly Ledger ledger;
    private readonly Meter meter;
    private readonly Shortlist shortlist;
    private readonly DayPlacer dayPlacer;
    private readonly Rng rng;
    private readonly QuoteBook book;
    private readonly TeamPicker team;
    private readonly BandPicker bandPicker;
    private readonly CoursePricer pricer;
    private readonly Band[] bands;
    private readonly Band[] bestBands = new Band[Limits.NeedsPerPatient];
    private readonly ulong[] bestDue = new ulong[Limits.NeedsPerPatient];
    private readonly ulong[] had = new ulong[Limits.NeedsPerPatient];
    private readonly NeedTerms[] group = new NeedTerms[Limits.NeedsPerPatient];
    private PatientTerms patient = null!;
    private bool isTangled;

    public CoursePlacer(Solution solution, Meter meter, Shortlist shortlist, DayPlacer dayPlacer, Rng rng)
    {
        (this.solution, this.meter, this.shortlist, this.dayPlacer, this.rng) =
            (solution, meter, shortlist, dayPlacer, rng);
        (ledger, bands) = (solution.Ledger, dayPlacer.Bands);
        book = new QuoteBook(solution, meter, bands);
        team = new TeamPicker(solution, meter, book, shortlist);
        bandPicker = new BandPicker(solution, meter, shortlist, rng);
        pricer = new CoursePricer(solution, meter, book, team, rng);
    }

    /// <summary>False where the solution turned out to be tangled, and must be rolled back.</summary>
    /// <param name="who">The patient, who must not be fixed.</param>
    /// <param name="wished">Who is to take the first role, or nobody.</param>
    /// <param name="offers">How many offers are tried for a role whose quotes do not hold.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Place(PatientTerms who, int wished, int offers)
    {
        (patient, isTangled) = (who, false);
        pricer.Begin(who);

        // The first to come is the face that the other needs then know. A linked need must follow its leader.
        bool hasLinks = Array.Exists(who.Needs, need => !need.Leads);
        int first = hasLinks || wished >= 0 || solution.Model.HasPriorities ? 0 : rng.Below(who.Roles.Length);
        for (int index = 0; index < who.Roles.Length && !isTangled; index++)
        {
            Role role = who.Roles[(first + index) % who.Roles.Length];
            PlaceRole(role, index == 0 ? wished : Model.Nobody, offers);
            pricer.Close(role);
        }

        foreach (NeedTerms leader in hasLinks ? who.Needs : [])
        {
            if (leader is { Leads: true, IsServable: true })
            {
                MendLinks(leader);
            }
        }

        Upkeep.Conform(solution, who);
        return !isTangled;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void PlaceRole(Role role, int wished, int offers)
    {
        int holder = role.IsLoose ? Model.Nobody : Upkeep.SettleOnUsual(solution, role);
        if (!pricer.Open(role))
        {
            return;
        }

        book.Open(patient);
        shortlist.OpenFor(patient, role, wished);
        ulong drawn = 0;
        foreach (NeedTerms need in role.Needs)
        {
            Band? settled = pricer.WantedOf(need) == 0 ? Band.Any : bandPicker.Settled(need);
            (bands[need.Index], had[need.Index]) = (settled ?? Band.Any, ledger.Made(need));
            drawn |= settled is null ? 1UL << need.Index : 0;
        }

        for (int left = offers; left > 0 && !isTangled; left--)
        {
            int only = holder != Model.Nobody ? holder : wished;
            (int op, int misses) = Choose(role, only, holder == Model.Nobody, left == offers ? drawn : 0, offers);
            if (misses < 0 || Realise(role, op) <= misses || left == 1)
            {
                break;
            }

            foreach (NeedTerms need in role.Needs)
            {
                solution.Remove(need, ledger.Made(need) & ~had[need.Index]);
            }
        }
    }

    /// <summary>Returns the best usual operator, and the visits that they would miss; negative for no offer.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (int Operator, int Misses) Choose(Role role, int only, bool isNew, ulong drawn, int draws)
    {
        (int best, int misses, double least) = (Model.Nobody, -1, double.PositiveInfinity);
        bool isShared = role.IsLoose && only == Model.Nobody;
        bool isLast = true;
        for (int draw = 0, done = 0; ;)
        {
            foreach (int index in new Bits(done == 0 ? drawn : 0))
            {
                NeedTerms need = patient.Needs[index];
                bands[index] = bandPicker.Draw(need, pricer.WantedOf(need));
                book.Forget(need);
                isLast = false;
            }

            foreach (int op in isShared || only >= 0 ? [only] : shortlist.Operators[done..])
            {
                bool isOpen = op < 0 || !isNew || pricer.MayHold(role, op);
                double cost = isOpen ? pricer.Price(role, op, least, isNew && op >= 0) : least;
                int lost = pricer.Misses;
                cost = isShared && double.IsFinite(cost) && (drawn != 0 || lost == 0) ? Shared(role, out lost) : cost;
                if (cost < least)
                {
                    (best, misses, least, isLast) = (op, lost, cost, true);
                    foreach (NeedTerms need in role.Needs)
                    {
                        (bestDue[need.Index], bestBands[need.Index]) = (pricer.Due[need.Index], bands[need.Index]);
                    }
                }
            }

            done = shortlist.Operators.Length;
            if (drawn != 0 && ++draw < draws && (misses != 0 || draws > 2))
            {
                done = 0;
            }
            else if (misses == 0 || !shortlist.Widen())
            {
                break;
            }
        }

        foreach (int index in new Bits(isLast || misses < 0 ? 0 : drawn))
        {
            bands[index] = bestBands[index];
            book.Forget(patient.Needs[index]);
        }

        return (best, misses);
    }

    /// <summary>What the days just chosen for a loose role cost with the best team.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Shared(Role role, out int misses)
    {
        NeedTerms need = role.Needs[0];
        ulong lacking = pricer.Due[need.Index] & ~ledger.Met(need);
        ulong wanted = lacking & pricer.WantedOf(need) & ~pricer.FullFor(need);
        team.Begin(patient, need, pricer.VisitsOf(need));
        double cost = team.Pick(wanted);
        misses = 0;
        foreach (int day in new Bits(wanted))
        {
            misses += team.On(day).Operator < 0 ? 1 : 0;
        }

        return cost + (meter.MissPrice * need.Weight * need.MissLoss * Bits.Count(lacking & ~wanted));
    }

    /// <summary>Makes the visits that were chosen. Returns how many could not be.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Realise(Role role, int usual)
    {
        int failed = 0;
        for (int pass = 0; pass < 2; pass++)
        {
            // The usual operator's own come first, so that a cap on operators never keeps them out.
            foreach (NeedTerms need in role.Needs)
            {
                ulong wanted = bestDue[need.Index] & pricer.WantedOf(need) & ~ledger.Made(need);
                ulong shared = usual < 0 ? ulong.MaxValue
                    : solution.Model.IsDated && need.Course!.Cover.Has[usual] ? ~solution.Model.Operators[usual].Present
                    : 0;
                ulong now = wanted & (pass == 0 ? ~shared : shared);
                ulong open = now == 0 ? 0 : now & ~pricer.FullFor(need);
                failed += Bits.Count(now & ~open);
                failed += open == 0 ? 0 : pass == 0 ? MakeAll(need, open, usual) : Share(need, open);
            }
        }

        return failed;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int MakeAll(NeedTerms need, ulong days, int op)
    {
        int page = book.PageOf(need, op, pricer.VisitsOf(need));
        int failed = 0;
        foreach (int day in new Bits(days))
        {
            failed += Make(need, day, op, page) ? 0 : 1;
        }

        return failed;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Share(NeedTerms need, ulong days)
    {
        for (bool retries = true; retries && days != 0 && !isTangled;)
        {
            team.Begin(patient, need, pricer.VisitsOf(need));
            team.Pick(days);
            retries = false;
            foreach (int day in new Bits(days))
            {
                (int op, int page) = team.On(day);
                bool isMade = op >= 0 && Make(need, day, op, page);
                (days, retries) = (isMade ? days & ~(1UL << day) : days, retries || (op >= 0 && !isMade));
            }

            retries = retries || (days != 0 && shortlist.Widen());
        }

        return Bits.Count(days);
    }

    /// <summary>A quote that does not hold is closed.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Make(NeedTerms need, int day, int op, int page)
    {
        if (double.IsFinite(book.Cost(page, need, day)) && IsWelcome(op, day))
        {
            ref Entry entry = ref book.At(page, day);
            WorkingTour tour = solution.TourAt(entry.Tour);
            if (tour.Version == entry.Version && tour.Week < 0 && meter.Trusts(tour, need))
            {
                solution.Choose(need, day, entry.Hours);
                solution.Add(need, tour, entry.Position);
                return true;
            }

            if (tour.Version == entry.Version && meter.Trusts(tour, need) && FitsWeek(need, tour, entry))
            {
                return true;
            }

            if (IsSettled() && double.IsFinite(dayPlacer.Place([need], day, op)))
            {
                return true;
            }
        }

        book.Close(page, day);
        return false;
    }

    /// <summary>Makes a visit as quoted, unless those of other days have used up the week since.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool FitsWeek(NeedTerms need, WorkingTour tour, in Entry entry)
    {
        solution.Choose(need, tour.Day, entry.Hours);
        solution.Add(need, tour, entry.Position);
        bool fits = solution.WeekRoomOf(tour) >= 0;
        if (!fits)
        {
            solution.RemoveAt(tour, entry.Position);
        }

        return fits;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool IsWelcome(int op, int day)
    {
        Timeline timeline = solution.Model.Timeline;
        ReadOnlySpan<int> faces = patient.MostOperators == int.MaxValue
            ? []
            : ledger.Faces(patient, timeline.Weeks[timeline.WeekOf(day)]);
        return faces.Length < patient.MostOperators || faces.Contains(op);
    }

    /// <summary>
    /// Where a linked visit found no place beside its leader's, the day's visits are placed together.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void MendLinks(NeedTerms leader)
    {
        ulong broken = 0;
        foreach (NeedTerms need in patient.Needs)
        {
            broken |= need.Leader == leader && need.IsServable
                ? ledger.Free(leader) & need.Course!.Possible & ~ledger.Met(need) & ~ledger.Made(need)
                : 0;
        }

        foreach (int day in new Bits(broken))
        {
            Upkeep.RemoveGroup(solution, leader, 1UL << day);
            int count = 0;
            foreach (NeedTerms need in patient.Needs)
            {
                if (need.Leader == leader && need.IsServable && Bits.Has(need.Course!.Possible, day)
                    && !Bits.Has(ledger.Met(need) | ledger.Made(need), day))
                {
                    int usual = need.Role.IsLoose ? Model.Nobody : Upkeep.SettleOnUsual(solution, need.Role);
                    bool comes = usual >= 0
                        && (!solution.Model.IsDated || Bits.Has(solution.Model.Operators[usual].Present, day));
                    dayPlacer.Operators[need.Index] = comes ? usual : Model.Nobody;
                    bands[need.Index] = bandPicker.Settled(need) ?? bandPicker.Draw(need, 1UL << day);
                    group[count++] = need;
                }
            }

            // Those that follow go first.
            while (count > 0 && IsSettled()
                && double.IsInfinity(dayPlacer.Place(group.AsSpan(0, count), day, DayPlacer.Each)))
            {
                count--;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool IsSettled() => !(isTangled = isTangled || !solution.Settle());
}

using Hhc.Planning.Tests.Visits;

namespace Hhc.Planning.Tests.Months;

/// <summary>Seeded problems that add rotas and calendar dates to <see cref="RandomCare"/>.</summary>
internal static class RandomMonths
{
    private static readonly DateOnly Monday = new(2027, 3, 1);

    /// <summary>A standing week with every rule that needs no date.</summary>
    public static Problem Week(int seed, int patients, int operators)
    {
        Problem care = RandomCare.Make(seed, patients, operators).WithPolicies(seed);
        care = seed % 5 == 0 ? care.WithNights(seed) : care;
        var random = new Random(seed + 9000);
        return care with
        {
            Operators = [.. care.Operators.Select(op => Rostered(random, op, care))],
            Patients = [.. care.Patients.Select(patient => Timed(random, patient))],
            Policy = care.Policy with
            {
                Continuity = random.Next(4) == 0 ? Continuity.Team : care.Policy.Continuity,
                Steady = random.Next(6) == 0 ? random.Next(30, 180) : null,
            },
        };
    }

    public static Problem Dated(int seed, int patients, int operators)
    {
        Problem week = Week(seed, patients, operators);
        var random = new Random(seed + 11000);
        DateOnly first = Monday.AddDays(random.Next(3) == 0 ? random.Next(7) : 0);
        int length = random.Next(4) == 0 ? random.Next(1, 40) : 7 * random.Next(2, 5);
        var horizon = new Horizon { Starts = first, Ends = first.AddDays(length - 1) };
        return week with
        {
            Horizon = horizon,
            Patterns = null,
            Operators = [.. week.Operators.Select(op => OnDates(random, op, horizon))],
            Patients = [.. week.Patients.Select(patient => OnDates(random, patient, horizon))],
            Absences =
            [
                .. week.Operators.Where(_ => random.Next(3) == 0)
                    .Select(op => Away(random, Near(random, horizon)) with { Operator = op.Id }),
                .. week.Patients.Where(_ => random.Next(5) == 0)
                    .Select(patient => Away(random, Near(random, horizon)) with { Patient = patient.Id }),
            ],
            Policy = week.Policy with
            {
                Serve = random.Next(2) == 0 ? ServePolicy.Visit : week.Policy.Serve,
                NoticeHours = random.Next(3) == 0 ? random.Next(100) : 24,
                ToldMinutes = random.Next(3) == 0 ? random.Next(40) : 15,
            },
        };
    }

    /// <summary>Of nobody yet. Some begin or end during a day.</summary>
    public static Absence Away(Random random, DateOnly from) => new()
    {
        From = from,
        To = from.AddDays(random.Next(2) * random.Next(9)),
        Leaves = random.Next(3) == 0 ? random.Next(420, 700) : null,
        Returns = random.Next(3) == 0 ? random.Next(700, 1000) : null,
    };

    private static DateOnly Near(Random random, Horizon horizon) =>
        horizon.First.AddDays(random.Next(-3, horizon.Length + 3));

    private static (DateOnly? Starts, DateOnly? Ends) Span(Random random, Horizon horizon, int oneIn)
    {
        DateOnly[] dates = [.. new[] { Near(random, horizon), Near(random, horizon) }.Order()];
        return (random.Next(oneIn) == 0 ? dates[0] : null, random.Next(oneIn) == 0 ? dates[1] : null);
    }

    private static Operator Rostered(Random random, Operator op, Problem problem)
    {
        op = op with
        {
            WeeklyCapacity = random.Next(3) == 0 ? random.Next(200, 1200) : null,
            MinRest = random.Next(3) == 0 ? random.Next(600, 1300) : 0,
            End = random.Next(5) == 0 ? problem.Center.OwnedBy(Problem.CenterPlace) : null,
        };
        if (random.Next(3) == 0)
        {
            return op;
        }

        var main = new WorkShift { Days = op.Days, Hours = op.Shift ?? new Window(480, 900) };
        IEnumerable<WorkShift> more = Enumerable.Range(0, random.Next(3)).Select(_ => random.Next(400, 1200))
            .Select(from => new WorkShift
            {
                Days = [.. problem.Days.Where(_ => random.Next(2) == 0)],
                Hours = new Window(from, from + random.Next(60, 400)),
                Capacity = random.Next(2) == 0 ? random.Next(60, 300) : null,
            });
        return op with
        {
            Days = null,
            Shift = null,
            Capacity = random.Next(2) == 0 ? op.Capacity : double.PositiveInfinity,
            Shifts = [.. more, main],
        };
    }

    private static Patient Timed(Random random, Patient patient) => patient with
    {
        Priority = random.Next(5) == 0 ? random.Next(2, 10) : 1,
        Continuity = random.Next(8) == 0 ? Continuity.Team : patient.Continuity,
        Needs =
        [
            .. patient.Needs.Select(need => need with
            {
                Steady = random.Next(6) == 0 ? random.Next(4) * random.Next(40) : null,
                Priority = need.Link is null && random.Next(10) == 0 ? random.Next(1, 10) : null,
                MinGapDays = need.Link is null && random.Next(5) == 0 ? random.Next(1, 1 + (7 / need.Visits)) : null,
            }).Select(need => need.Window is { } first && random.Next(3) == 0
                ? need with { Window = null, Windows = [new(first.To + 60, first.To + random.Next(60, 200)), first] }
                : need),
        ],
    };

    private static Operator OnDates(Random random, Operator op, Horizon horizon)
    {
        (DateOnly? starts, DateOnly? ends) = Span(random, horizon, 8);
        return op with
        {
            Starts = starts,
            Ends = ends,
            Shifts = op.Shifts?.Select(shift => random.Next(4) > 0
                ? shift
                : shift with { EveryWeeks = random.Next(1, 4), Starts = Monday.AddDays(random.Next(-14, 7)) }).ToList(),
        };
    }

    private static Patient OnDates(Random random, Patient patient, Horizon horizon)
    {
        (DateOnly? starts, DateOnly? ends) = Span(random, horizon, 5);
        List<Need> needs = [.. patient.Needs.Select(need => OnDates(random, need, starts, horizon))];
        if (needs[0] is { Ends: { } last, Once: false } && random.Next(2) == 0)
        {
            needs.Add(needs[0] with { Visits = 1, Starts = last.AddDays(1), Ends = null, FirstBy = null });
        }

        return patient with
        {
            Starts = starts,
            Ends = ends,
            Needs = [.. needs.Select((need, index) => need with { Id = $"need-{index}" })],
        };
    }

    private static Need OnDates(Random random, Need need, DateOnly? careStarts, Horizon horizon)
    {
        (DateOnly? starts, DateOnly? ends) = Span(random, horizon, need.Link is null ? 4 : 8);
        need = need with { Starts = starts, Ends = ends };
        DateOnly begins = new[] { starts, careStarts, horizon.First }.Max()!.Value;
        return need.Link is not null ? need : random.Next(10) switch
        {
            0 or 1 => need with { EveryWeeks = random.Next(2, 5) },
            2 or 3 when need.Visits == 1 => need with { Once = true },
            4 => need with { FirstBy = begins.AddDays(random.Next(5)), EveryWeeks = random.Next(1, 3) },
            _ => need,
        };
    }
}

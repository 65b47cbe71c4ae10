using Hhc.Planning.Generation;
using Hhc.Services.Intake.Visits;

namespace Hhc.Services.Tests.Visits;

/// <summary>A month in a synthetic district, across a change of the clocks, judged after every change.</summary>
public sealed class MonthTests : DatedTest
{
    private const int Days = 30;

    private readonly Random random = new(1);
    private readonly HashSet<string> sick = [];
    private Visit[] known = [];

    [Fact]
    public async Task Every_plan_is_lawful_no_told_visit_moves_without_cause_and_every_week_has_its_visits()
    {
        Problem town = WeekGenerator.Generate(new WeekRecipe { Patients = 35, Days = 7 });
        Queue<Patient> waiting = new(town.Patients.Skip(20));
        List<Patient> inCare = [.. town.Patients.Take(20)];
        Dictionary<string, (int From, int To)> stays = inCare.ToDictionary(one => one.Id, _ => (0, Days));
        await StartAsync(town with { Patients = [.. inCare], TimeZone = Zone, Horizon = new Horizon { Weeks = 2 } });
        for (int day = 0; day < Days; day++)
        {
            await GoToAsync(day, 7 * 60);
            await JudgeAsync(day, 7 * 60);
            if (day % 2 == 1 && waiting.TryDequeue(out Patient? newcomer))
            {
                inCare.Add(newcomer);
                stays[newcomer.Id] = (day + 1, Days);
                (await District.AdmitAsync(newcomer)).Success();
                await JudgeAsync(day, 7 * 60);
            }

            await GoToAsync(day, 10 * 60);
            Visit[] today = [.. (await OnAsync(day)).Where(visit => visit.Start is not null)];
            string Someone() => today.Length == 0 ? town.Operators[0].Id : today[random.Next(today.Length)].Operator!;
            string reporting = Someone();
            await ReportAsync(day, reporting, 10 * 60);
            if (day % 3 == 0)
            {
                string op = Someone();
                sick.UnionWith([$"{op} {Date(day)}", $"{op} {Date(day + 1)}"]);
                await AwayAsync(op, day, $$"""{"to": "{{Date(day + 1)}}", "leaves": "10:00"}""");
            }
            else if (day % 3 == 1)
            {
                Patient leaver = inCare[random.Next(inCare.Count)];
                inCare.Remove(leaver);
                stays[leaver.Id] = (stays[leaver.Id].From, day);
                (await District.DeleteAsync($"patients/{leaver.Id}")).Success();
            }

            await JudgeAsync(day, 10 * 60, inCare);
            await GoToAsync(day, 20 * 60);
            await ReportAsync(day, reporting, 20 * 60);
            await Host.Get<DayWatch>().WakeAsync(District.Id);
        }

        // An uncovered visit is listed, so it counts.
        var weeks = (await VisitsAsync($"from={Date(0)}&to={Date(27)}"))
            .ToLookup(visit => (visit.Patient, visit.Need, (visit.Date.DayNumber - Monday.DayNumber) / 7));
        Assert.All(
            from patient in town.Patients
            where stays.ContainsKey(patient.Id)
            from need in patient.Needs.Index()
            from week in Enumerable.Range(0, 4)
            let isWhole = stays[patient.Id].From <= 7 * week && stays[patient.Id].To >= 7 * (week + 1)
            select (patient.Id, week, Made: weeks[(patient.Id, need.Index, week)].Count(), need.Item.Visits, isWhole),
            one => Assert.InRange(one.Made, one.isWhole ? one.Visits : 0, one.Visits));
        Assert.InRange((await District.GetAsync("tours")).Json["tours"]!.AsArray().Count, Days - 8, Days);
    }

    /// <summary>Checks an operator in and out of the visits that are over, each some minutes off its time.</summary>
    private async Task ReportAsync(int day, string op, double now)
    {
        foreach (Visit visit in (await OnAsync(day))
            .Where(one => one.Operator == op && one.Arrived is null && one.Start + one.Minutes + 8 < now))
        {
            await CheckInAsync(visit, "arrived", visit.Start!.Value + random.Next(4));
            await CheckInAsync(visit, "left", visit.Start.Value + visit.Minutes - random.Next(4));
        }
    }

    private async Task JudgeAsync(int day, double minute, List<Patient>? inCare = null)
    {
        await District.LawfulPlanAsync();
        Visit[] visits = await VisitsAsync($"from={Date(Math.Max(0, day - 1))}&to={Date(day + 2)}");
        Dictionary<string, Visit> byId = visits.ToDictionary(visit => visit.Id);
        foreach (Visit then in known.Where(one => one.Start is not null && one.Date >= Monday.AddDays(day - 1)))
        {
            double ahead = ((then.Date.DayNumber - Monday.DayNumber - day) * 24 * 60) + then.Start!.Value - minute;
            Visit? now = byId.GetValueOrDefault(then.Id);
            bool hasCause = sick.Contains($"{then.Operator} {then.Date:O}")
                || (ahead >= 0 && inCare?.Exists(one => one.Id == then.Patient) == false);
            bool stays = (now?.Date, now?.Operator) == (then.Date, then.Operator)
                && Math.Abs(now!.Start!.Value - then.Start.Value) <= (then.Status == "planned" ? 15.01 : 0);
            Assert.True(stays || hasCause || ahead > 24 * 60, $"On day {day} at {minute}, {then} became {now}.");
        }

        known = visits;
    }
}

using Hhc.Infra.Districts;
using Hhc.Planning.Generation;
using Hhc.Services.Intake.Visits;

namespace Hhc.Services.Tests.Visits;

/// <summary>A coordinator does anything at all to a district with every rule, while the days pass.</summary>
public sealed class BusyDeskTests : DatedTest
{
    private const int Turns = 80;

    [Fact]
    public async Task Every_request_is_made_or_refused_every_plan_is_lawful_and_the_past_stays()
    {
        var random = new Random(1);
        Problem town = WeekGenerator.Generate(
            new WeekRecipe { Patients = 24, Days = 7, Rules = true, Weeks = 3, Starts = Monday });
        await StartAsync(town with { TimeZone = Zone, Horizon = new Horizon { Weeks = 2 } });
        (int minute, List<Visit> edited, List<string> away) = (7 * 60, [], []);
        for (int turn = 0; turn < Turns; turn++)
        {
            minute += random.Next(3) == 0 ? random.Next(600) : 0;
            (int day, int time) = Math.DivRem(minute, 24 * 60);
            await GoToAsync(day, time);
            Visit[] visits = await VisitsAsync($"from={Date(Math.Max(0, day - 1))}&to={Date(day + 3)}");
            Visit visit = Any(visits);
            Visit next = visits.MinBy(one => Math.Abs(Ahead(one) ?? 1e9))!;
            Visit earlier = Any([.. edited.TakeLast(3).DefaultIfEmpty(visit)]);
            (Operator op, Patient patient) = (Any(town.Operators), Any(town.Patients));
            (string staff, string person) = ($"operators/{op.Id}", $"patients/{patient.Id}");
            (bool force, string date) = (random.Next(2) == 0, Date(day + random.Next(9)));
            DateTimeOffset at = Instant(day, time - random.Next(20));
            (string method, string path, object? body) = random.Next(15) switch
            {
                0 => ("POST", $"visits/{visit.Id}/move", new { Operator = op.Id, force }),
                1 => ("POST", $"visits/{visit.Id}/move", new { Start = random.Next(480, 1080), force }),
                2 => ("POST", $"visits/{visit.Id}/move", new { date, force }),
                3 => ("POST", $"visits/{visit.Id}/cancel", new { force }),
                4 or 5 => ("POST", $"visits/{earlier.Id}/{Any(["undo", "release"])}", null),
                6 => ("PUT", $"{Any([staff, person])}/absences/{Date(day + random.Next(2))}", null),
                7 => ("DELETE", away.LastOrDefault() ?? person, null),
                8 => ("PUT", person, patient with { Needs = [.. patient.Needs.Select(Longer)] }),
                9 => ("GET", $"visits/{visit.Id}/options", null),
                10 => ("POST", "replan", new { Reassign = force, Seconds = 0.02, Seed = turn }),
                11 => ("DELETE", staff, null),
                12 => ("PUT", staff, op with { WeeklyCapacity = random.Next(300, 2000) }),
                _ => ("POST", $"visits/{next.Id}/events", (object?)new CheckIn($"{turn}", Any(CheckIns.Kinds), at)),
            };
            string? json = body is null ? null : Payload.Of(body).GetRawText();

            Answer answer = await Host.Api.SendAsync(method, $"{District.Id}/{path}", json);

            // A request may name an operator who has left.
            string asked = $"Turn {turn}, day {day} at {time}: {method} {path} {json}";
            bool isStale = answer.Status == 400 && $"{answer}".Contains("No operator has the id");
            Assert.True(answer.Status is 200 or 202 or 404 or 409 || isStale, $"{asked}: {answer}");
            Plan plan = await District.LawfulPlanAsync();
            Assert.DoesNotContain(plan.Warnings, warning => warning.Contains("could no longer be made"));
            HashSet<(string, string?, double?)> after =
                [.. (await VisitsAsync($"from={Date(Math.Max(0, day - 1))}&to={Date(day)}")).Select(Place)];
            Assert.All(
                visits.Where(one => Ahead(one) < 0 && (one.Arrived ?? one.Left) is not null),
                one => Assert.True(after.Contains(Place(one)), $"{asked} changed {one}"));
            edited.AddRange(answer.Status == 202 && path.Contains(visit.Id) ? [visit] : []);
            away.Remove(path);
            away.AddRange(method == "PUT" && path.Contains("absences") ? [path] : []);

            double? Ahead(Visit one) => ((one.Date.DayNumber - Monday.DayNumber) * 24 * 60) + one.Start - minute;
        }

        T Any<T>(IReadOnlyList<T> some) => some[random.Next(some.Count)];

        Need Longer(Need need) => need with { Minutes = need.Minutes + 5 };

        static (string, string?, double?) Place(Visit visit) => (visit.Id, visit.Operator, visit.Start);
    }
}

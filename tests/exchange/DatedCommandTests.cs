namespace Hhc.Exchange.Tests;

/// <summary>From a coordinator's sheets to a dated plan and back, on the command line.</summary>
public sealed class DatedCommandTests : IDisposable
{
    private readonly Desk desk = new();

    public void Dispose() => desk.Dispose();

    [Fact]
    public async Task Flags_give_the_dates_and_a_replan_withdraws_the_care_that_has_ended()
    {
        string[] problem =
            ["p.csv", "--operators", "o.csv", "--center", "45,9", "--starts", "2027-03-01", "--weeks", "2"];
        string[] Plan(params string[] more) => ["plan", .. problem, "--iterations", "50", "--out", "v.ics", .. more];
        string[] Uids(bool cancelled) => [.. Ical.Net.Calendar.Load(desk.Read("v.ics"))!.Events
            .Where(one => one.IsActive != cancelled).Select(one => one.Uid!).Order()];
        const string clients = "id,lat,lon,Frequency,Start date,End date\neva,45.01,9,2w1 1w1,2027-03-01,";
        desk.Write("o.csv", "Staff ID;Mon;Thu\nn1;7-11, 17-20;8-12");
        desk.Write("p.csv", clients);

        Outcome first = (await desk.HhcAsync(Plan("--out", "plan.json", "--out", "roster.csv"))).Exits(0);
        (await desk.HhcAsync(["check", .. problem, "roster.csv"])).Exits(0);
        string[] planned = Uids(cancelled: false);
        desk.Write("p.csv", clients + "2027-03-07");
        Outcome second = (await desk.HhcAsync(Plan("--keep", "plan.json", "--now", "2027-03-02T09:00"))).Exits(0);

        Assert.Contains("2027-03-01 to 2027-03-14: 1 of 1 patient served, 3 visits", first.Output);
        Assert.Contains("eva [removed]: was with n1 on ", second.Output);
        Assert.Equal(planned, Uids(cancelled: false).Append(Assert.Single(Uids(cancelled: true))).Order());
    }
}

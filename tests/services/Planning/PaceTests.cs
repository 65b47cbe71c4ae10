using Hhc.Infra.Districts;
using Hhc.Services.Assigner.Assignments;
using Hhc.Services.Assigner.Deciding;

namespace Hhc.Services.Tests.Planning;

public sealed class PaceTests
{
    private static readonly DateTimeOffset Eight = new(2026, 3, 2, 8, 0, 0, TimeSpan.Zero);

    [Theory]
    [InlineData("arrival", 2, null)]
    [InlineData("interval", 0, 35)] // The first came at 09:10, so both go at 10:00.
    [InlineData("batch", 0, 45)] // Two of three: the first waits its 60 minutes, until 10:10.
    public void Rule_says_how_long_changes_wait(string when, int due, int? minutes)
    {
        (List<Received> taken, TimeSpan? wait) = At(85, when, Discharge(70), Discharge(80));

        Assert.Equal((due, minutes), (taken.Count, (int?)wait?.TotalMinutes));
    }

    [Fact]
    public void Tours_neither_wait_for_a_batch_nor_fill_it()
    {
        var tours = new HistoryChanged(new HistorySpan());

        Assert.Single(At(85, "batch", tours, Discharge(80), tours, tours).Due);
    }

    [Fact]
    public void Changes_before_a_replan_get_their_plan_first()
    {
        Assert.Single(At(85, "arrival", Discharge(80), new ReplanRequested(false, 5, 1), Discharge(81)).Due);
    }

    private static PatientDischarged Discharge(int minute) => new("p") { At = Eight.AddMinutes(minute) };

    private static (List<Received> Due, TimeSpan? Wait) At(int minute, string when, params Edit[] edits) => Pace.Of(
        DistrictState.None with { DefinedAt = Eight, Replan = new ReplanRule(when, Size: 3, Minutes: 60) },
        [.. edits.Select(edit => new[] { new Received(edit, null) })],
        Eight.AddMinutes(minute));
}

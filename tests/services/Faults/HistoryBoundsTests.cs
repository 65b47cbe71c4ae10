using Hhc.Services.Estimator;
using Hhc.Services.Intake.History;
using Microsoft.Extensions.Time.Testing;

namespace Hhc.Services.Tests.Faults;

public sealed class HistoryBoundsTests
{
    [Fact]
    public void Estimator_asks_for_nothing_while_an_upload_is_arriving_and_for_the_rest_once_it_stalls()
    {
        var clock = new FakeTimeProvider();
        var gaps = new Gaps(clock);
        static long[] From(int first) => [.. Enumerable.Range(first, 101 - first).Select(batch => (long)batch)];

        for (int first = 1; first <= 60; first++)
        {
            clock.Advance(TimeSpan.FromSeconds(20));
            Assert.Empty(gaps.Look("north", From(first), pieces: 0).Ask);
        }

        clock.Advance(TimeSpan.FromSeconds(20));
        Assert.Equal(From(60), gaps.Look("north", From(60), pieces: 0).Ask);
        Assert.Empty(gaps.Look("north", From(60), pieces: 0).Ask);
    }

    [Fact]
    public void New_reports_do_not_hide_a_batch_that_was_lost()
    {
        var clock = new FakeTimeProvider();
        var gaps = new Gaps(clock);
        gaps.Look("north", [3], pieces: 0);

        clock.Advance(TimeSpan.FromSeconds(1));

        Assert.Equal([3, 9], gaps.Look("north", [3, 9], pieces: 0).Ask);
    }

    [Theory]
    [InlineData(25_000, 1)]
    [InlineData(1, 64 << 20)]
    public void History_keeps_100000_tours_or_256_MiB_but_always_the_whole_of_the_last_upload(int tours, int bytes)
    {
        var ledger = new Ledger();
        for (int batch = 1; batch <= 7; batch++)
        {
            ledger.Add(batch, [.. Enumerable.Range(0, tours).Select(i => ($"{batch}-{i}", (string?)null))], bytes);
        }

        ledger.Trim(gone: 0, kept: 2);
        Assert.Equal(2, ledger.First);

        ledger.Trim(gone: 0, kept: 7);
        Assert.Equal((4, 7), (ledger.First, ledger.Last));
        Assert.Null(ledger.Find("3-0"));
        Assert.Equal((4, false), ledger.Find("4-0"));
    }
}

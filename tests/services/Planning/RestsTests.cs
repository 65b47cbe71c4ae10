using Hhc.Services.Assigner.Deciding;

namespace Hhc.Services.Tests.Planning;

public sealed class RestsTests
{
    private readonly Rests rests = new(cores: 2);

    [Theory]
    [InlineData(1, 0)]
    [InlineData(10, 60)] // 10 ms, times 12, over 2 cores.
    public void Lone_district_rests_only_when_it_has_fallen_behind(int changes, int milliseconds)
    {
        rests.Decided("a", now: 5000, took: 10, changes);

        Assert.Equal(milliseconds, rests.Left("a", 5000).TotalMilliseconds);
    }

    [Fact]
    public void District_rests_for_the_others_at_work_and_a_newcomer_does_not()
    {
        rests.Decided("long idle", now: 1000, took: 40, changes: 1);
        rests.Decided("a", now: 5000, took: 20, changes: 1);
        rests.Decided("b", now: 5010, took: 10, changes: 1);

        Assert.Equal(20 * 12 / 2, rests.Left("b", 5010).TotalMilliseconds);
        Assert.Equal(TimeSpan.Zero, rests.Left("c", 5010));
    }
}

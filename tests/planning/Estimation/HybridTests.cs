using Hhc.Planning.Estimation;
using Hhc.Planning.Travel;
using static Hhc.Planning.Tests.Estimation.Town;

namespace Hhc.Planning.Tests.Estimation;

public sealed class HybridTests
{
    [Fact]
    public void Each_operator_gets_their_own_pace_and_a_newcomer_one_in_between()
    {
        HybridModel model = Fit([.. Rounds((_, map, _) => 1.5 * map), .. Rounds((_, map, _) => 0.8 * map, "o2")]);

        Assert.Equal(210, model.Estimate(Ask("abc")).Minutes, 2.0);
        Assert.Equal(112, model.Estimate(Ask("abc", "o2")).Minutes, 2.0);
        TourEstimate newcomer = model.Estimate(Ask("abc", "o3"));
        Assert.InRange(newcomer.Minutes, 125, 195);
        Assert.True(newcomer.Deviation / newcomer.Minutes > 3 * model.Estimate(Ask("abc")).Deviation / 210);
        Assert.Contains("\"o3\"", Assert.Single(model.Strangers(Rectangle, ["o1", "o3"], [])));
        Assert.Equal(["o1", "o2"], model.Describe(Rectangle).Operators.Select(op => op.Operator));
    }

    [Fact]
    public void A_slow_door_is_found_and_charged_only_to_the_days_that_use_it()
    {
        HybridModel model = Fit(Rounds((stops, map, _) => map + (stops.Contains('b') ? 20 : 0)));

        Assert.Equal(140, model.Estimate(Ask("ab")).Minutes, 2.0);
        Assert.Equal(120, model.Estimate(Ask("ac")).Minutes, 2.0);
        Assert.Equal("b", Assert.Single(model.Describe(Rectangle).SlowPlaces).Patient);
    }

    [Fact]
    public void A_slow_weekday_reaches_both_the_estimates_and_the_table()
    {
        HybridModel model = Fit(Rounds((_, map, day) => day % 7 == 4 ? 1.4 * map : map));

        Assert.Equal(196, model.Estimate(Ask("abc", day: Weekday.Fri)).Minutes, 2.0);
        Assert.Equal(140, model.Estimate(Ask("abc", day: Weekday.Mon)).Minutes, 2.0);
        Assert.Equal(140 + (56.0 / 7), model.Estimate(Ask("abc")).Minutes, 2.0);
        IReadOnlyList<double> paces = model.CorrectionFor(Rectangle)!.Operators["o1"].PaceByDay;
        Assert.Equal(1.4, paces[(int)Weekday.Fri] / paces[(int)Weekday.Mon], 0.03);
    }

    [Fact]
    public void Recent_tours_outweigh_older_ones_even_beside_a_mistyped_year()
    {
        HybridModel model = Fit([.. Rounds((_, map, day) => day < 125 ? map : 1.3 * map), Drove("a", 60, 36_500)]);

        Assert.Equal(182, model.Estimate(Ask("abc")).Minutes, 5.0);
        Assert.Contains(model.Warnings, warning => warning.Contains("check the year") && warning.Contains("36500"));
    }

    [Fact]
    public void The_table_holds_the_cost_of_always_seeing_someone_first()
    {
        // With b first, the rectangle is crossed twice: 50 + 30 + 50 + 30.
        HybridModel model = Fit(Rounds((_, map, _) => map).Select((tour, day) =>
            tour.Stops.Count == 3 ? Drove("bca", 160, day) : tour.Stops[^1].Patient == "b" && tour.Stops.Count == 2
                ? Drove("ba", 120, day)
                : tour));

        Assert.Equal(["b"], model.Describe(Rectangle).SeenFirst);
        Assert.Equal(160, model.Estimate(Ask("abc")).Minutes, 2.0);
        TravelCorrection table = model.CorrectionFor(Rectangle)!;
        double Leg(double map, string to) => (map * table.Operators["o1"].PaceByDay[0] * table.Patients[to].Slowdown)
            + table.Patients[to].MinutesByNeed[0];
        double back = 40 * table.Operators["o1"].PaceByDay[0] * table.Operators["o1"].ReturnSlowdown;
        Assert.InRange(Leg(30, "a") + Leg(40, "b") + Leg(30, "c") + back, 148, 165);
    }

    [Fact]
    public void Margins_grow_with_confidence_and_with_ignorance()
    {
        var random = new Random(1);
        HybridModel model = Fit([.. Rounds((_, map, _) => map * Math.Exp(0.1 * random.NextNormal()))]);
        Problem more = Rectangle with { Patients = [.. Rectangle.Patients, At("d", -30, -30)] };

        TravelCorrection even = model.CorrectionFor(more, 0.5)!, sure = model.CorrectionFor(more, 0.975)!;

        Assert.Equal(0, even.Operators["o1"].MarginShare, 0.001);
        Assert.Equal(1.96 * 0.1, sure.Operators["o1"].MarginShare, 0.05);
        Assert.True(sure.Operators["o2"].MarginShare > sure.Operators["o1"].MarginShare);
        Assert.True(sure.Patients["d"].MarginMinutes > sure.Patients["a"].MarginMinutes);
        Assert.Throws<ArgumentOutOfRangeException>(() => model.CorrectionFor(more, 1));
    }

    [Fact]
    public void A_snapshot_gives_the_same_estimates_and_holds_no_name()
    {
        Problem named = Rectangle with { Patients = [.. Rectangle.Patients.Select(p => p with { Name = "Rossi" })] };
        TourHistory history = new(Rounds((stops, map, _) => (1.2 * map) + stops.Length));
        HybridModel model = HybridModel.Fit(named, history);

        byte[] bytes = model.ToBytes();
        HybridModel copy = HybridModel.FromBytes(bytes);

        Assert.Equal(model.Estimate(Ask("ab")), copy.Estimate(Ask("ab")));
        Assert.Equal(0, copy.ShiftFrom(model, Rectangle));
        Assert.Equal(bytes, copy.ToBytes());
        Assert.Equal(bytes, HybridModel.Fit(named, history).ToBytes());
        Assert.Equal(-1, bytes.AsSpan().IndexOf("Rossi"u8));
    }

    [Theory]
    [InlineData(0, "not a snapshot")]
    [InlineData(10, "version 3")]
    [InlineData(60, "damaged")]
    public void A_spoilt_snapshot_is_refused_with_the_reason(int offset, string reason)
    {
        byte[] bytes = Fit([Drove("a", 70)]).ToBytes();
        bytes[offset] ^= 2;

        Assert.Contains(reason, Assert.Throws<InvalidDataException>(() => HybridModel.FromBytes(bytes)).Message);
    }

    [Fact]
    public void The_shift_between_models_is_the_change_in_a_days_travel() =>
        Assert.Equal(0.25, Fit(Rounds((_, map, _) => 1.25 * map)).ShiftFrom(HybridModel.Empty, Rectangle), 0.05);

    [Fact]
    public void Errors_are_measured_on_tours_that_were_not_learned_from()
    {
        // The last fifth takes twice as long, which nothing before it foretells.
        TourHistory history = new(Rounds((_, map, day) => day < 128 ? map : 2 * map));

        Comparison comparison = Backtest.Compare(Rectangle, history);
        BacktestResult overTime = Backtest.OverTime(Rectangle, history);

        Assert.Equal((128, 32), (comparison.Trained, comparison.Tested));
        Assert.Equal(["av", "hybrid", "kernel", "map", "osav"], comparison.Errors.Select(error => error.Name).Order());
        Assert.Equal(0.5, comparison.Errors.Single(error => error.Name == "hybrid").Mean, 0.01);
        Assert.Equal(0, overTime.Weeks[0].Error, 0.01);
        Assert.Equal(0.5, overTime.Weeks[^1].Error, 0.01);
    }
}

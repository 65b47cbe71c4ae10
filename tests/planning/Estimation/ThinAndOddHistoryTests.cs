using Hhc.Planning.Estimation;
using Hhc.Planning.Travel;
using static Hhc.Planning.Tests.Estimation.Town;

namespace Hhc.Planning.Tests.Estimation;

public sealed class ThinAndOddHistoryTests
{
    [Fact]
    public void With_no_history_the_estimate_is_the_best_tour_on_the_map()
    {
        HybridModel model = Fit([]);

        Assert.Equal(140, model.Estimate(Ask("acb")).Minutes, 9);
        Assert.Equal(0, model.Estimate(Ask("")).Minutes);
        Assert.Null(model.CorrectionFor(Rectangle));
        Assert.Contains("map alone", Assert.Single(model.Warnings));
    }

    [Fact]
    public void Three_tours_move_the_estimate_most_of_the_way_and_earn_a_warning()
    {
        HybridModel model = Fit([Drove("a", 90), Drove("b", 150, 1), Drove("ac", 180, 2)]);

        Assert.InRange(model.Estimate(Ask("abc")).Minutes, 175, 215);
        Assert.Contains("only 3 tours", Assert.Single(model.Warnings));
    }

    [Theory]
    [InlineData(0, "zero")]
    [InlineData(-5, "zero")]
    [InlineData(double.NaN, "zero")]
    [InlineData(2.3, "far from anything")]
    [InlineData(8400, "far from anything")]
    [InlineData(double.PositiveInfinity, "far from anything")]
    [InlineData(900, "all but ignored")]
    public void A_zero_or_absurd_time_is_named_and_changes_little(double minutes, string words)
    {
        HybridModel model = Fit([Drove("a", 60), Drove("b", 100, 1), Drove("ac", 120, 2), Drove("abc", minutes, 3)]);

        Assert.Equal(140, model.Estimate(Ask("abc")).Minutes, 8.0);
        Assert.Contains(model.Warnings, warning => warning.Contains(words) && warning.Contains("o1-abc-3"));
    }

    [Fact]
    public void Of_tours_that_share_an_id_the_first_counts()
    {
        var history = new TourHistory([Drove("a", 70), Drove("a", 200)]);

        Assert.False(history.Add(Drove("a", 300)));
        Assert.True(history.Add(Drove("b", 110)));
        Assert.Equal([70, 110], history.Tours.Select(tour => tour.TravelMinutes));
        Assert.Contains(HybridModel.Fit(Rectangle, history).Warnings, warning => warning.Contains("repeating"));
    }

    [Fact]
    public void A_stop_that_cannot_be_placed_is_left_out_of_learning_and_guessed_in_an_estimate()
    {
        HybridModel model = Fit([Drove("az", 90)]);

        Assert.Contains(model.Warnings, warning => warning.Contains("no usable location"));
        TourEstimate estimate = model.Estimate(Ask("az"));
        Assert.False(estimate.Complete);
        Assert.InRange(estimate.Minutes, 60, 120);
    }

    [Fact]
    public void A_patient_who_has_moved_is_learned_at_the_old_address_and_not_by_the_matrix_row()
    {
        var before = new VisitedStop { Patient = "a", Location = Location.OnPlane(0, 90) };
        TourHistory history =
            new(Enumerable.Range(0, 40).Select(day => Drove("a", 180, day) with { Stops = [before] }));
        Problem matrix = OnMatrix(Rectangle, 3);

        Assert.Equal(60, HybridModel.Fit(matrix, history).Estimate(Ask("a"), matrix).Minutes, 2.0);
    }

    [Fact]
    public void No_mixture_of_odd_tours_and_problems_gives_an_estimate_that_is_not_a_number()
    {
        Problem walled = OnMatrix(Rectangle, 3, coordinates: false);
        ((MatrixTravel)walled.Travel).Minutes[1][2] = double.PositiveInfinity;
        Problem[] problems =
        [
            Rectangle, walled, OnMatrix(Rectangle, 1), OnMatrix(Rectangle, 0, coordinates: false), Of(),
            Of(At("a", 0, 0), At("b", 0, 0)), Rectangle with { Operators = [] },
        ];
        double[] times = [0, 1e-9, 1, 30, 100, 150, 900, 1e300, double.NaN];
        Location?[] places =
            [null, null, null, new(), Location.OnPlane(1e9, 0), Location.OnPlane(5, 5), Location.At(0, 0)];
        var random = new Random(1);
        for (int trial = 0; trial < 140; trial++)
        {
            CompletedTour Any(int day) => Drove("", times[random.Next(times.Length)], day, $"o{random.Next(3)}") with
            {
                Date = random.Next(4) switch { 0 => null, 1 => DateOnly.MinValue, _ => Monday.AddDays(day) },
                Stops = [.. random.GetItems(places, random.Next(4))
                    .Select(at => new VisitedStop { Patient = $"{"abcz"[random.Next(4)]}", Location = at })],
            };
            Problem problem = problems[trial % problems.Length];
            TourHistory history = new(Enumerable.Range(0, random.Next(trial % 10 == 0 ? 400 : 25)).Select(Any));
            TourQuery query = TourQuery.Of(Any(0));
            HybridModel model = HybridModel.FromBytes(HybridModel.Fit(problem, history).ToBytes());
            TravelCorrection? table = model.CorrectionFor(problem);

            double[] numbers =
            [
                .. Enum.GetValues<Estimator>()
                    .Select(k => TravelEstimators.Create(k, problem, history).Minutes(query)),
                model.Estimate(query, problem).Deviation,
                model.ShiftFrom(HybridModel.Empty, problem),
                .. model.Describe(problem).Operators.Select(op => op.Pace),
                .. table?.Operators.Values.SelectMany(op => op.PaceByDay.Append(op.MarginShare)) ?? [],
                .. table?.Patients.Values.SelectMany(p => p.MinutesByNeed.Append(p.MarginMinutes)) ?? [],
            ];
            Assert.All(numbers, number => Assert.True(double.IsFinite(number) && number >= 0, $"Trial {trial}"));
        }
    }
}

using Hhc.Planning.Validation;
using static Hhc.Planning.Tests.Checking.Doorstep;
using static Hhc.Planning.Tests.Checking.March;
using static Hhc.Planning.Weekday;

namespace Hhc.Planning.Tests.Validation;

public class CalendarWarningTests
{
    private static readonly Need Daily = Once with { Visits = 7 };

    [Fact]
    public void Orders_that_follow_each_other_and_a_rota_without_a_capacity_are_no_slips()
    {
        Problem problem = Needing(14, Daily with { Ends = The(7) }, Daily with { Starts = The(8) })
            .WithOperator(op => op with { Capacity = double.PositiveInfinity, Shifts = [Hours(1320, 1800)] });

        Assert.Empty(ProblemWarnings.Find(problem));
        Assert.Empty(ProblemWarnings.Find(problem.WithPatient(patient => patient with { VisitsPerDay = 2 })));
    }

    [Fact]
    public void Each_slip_in_dates_and_rotas_gets_one_warning()
    {
        Problem plain = Needing(14, Once);
        static void Warns(string text, Problem problem) =>
            Assert.Contains(text, Assert.Single(ProblemWarnings.Find(problem)));

        Warns("Nobody's care", Needing(14, Once with { Starts = The(15) }));
        Warns("firstBy", Needing(14, Once with { Starts = The(1), FirstBy = The(2), Days = [Wed] }));
        Warns("write 1800", plain.WithOperator(op => op with { WeeklyCapacity = 30 }));
        Warns("write 660", plain.WithOperator(op => op with { MinRest = 11 }));
        Warns("from the center", plain.WithOperator(op => op with { Address = "2 Mill Lane" }));
        Warns("write \"14:00\"", plain.WithOperator(op => op with { Shifts = [Hours(7, 14)] }));
        Warns("write \"10:00\"", Needing(14, Once with { Windows = [new(8, 10), new(600, 700)] }));
        Warns("shift on Sat", (plain with { Days = [Mon] })
            .WithOperator(op => op with { Shifts = [Hours(480, 600) with { Days = [Sat] }] }));
    }
}

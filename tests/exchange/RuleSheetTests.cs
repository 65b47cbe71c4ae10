using Hhc.Exchange.Sheets;
using static Hhc.Exchange.Tests.Office;

namespace Hhc.Exchange.Tests;

/// <summary>The rules of real home care, as columns.</summary>
public sealed class RuleSheetTests
{
    private const string Team = """
        id,name,capacity,Certificates,Break (min),Break from,Break to,Break after (h),Overtime,Cost per visit
        n1,Ada,420,"Insulin, hoist",30,11:30,13:00,5,0:45,
        n2,Ben,240,HOIST,0,,,,,40
        n3,Cem,240,none,,,,,,
        """;

    private const string Care = """
        id,lat,lon,visits,minutes,qualifications,carers,after,leastGap,mostGap,visitsPerDay,prefers,refuses,continuity
        a,45.1,9,2,30,hoist,2,,,,2,"N1; ben",n3,
        a,,,2,10,insulin,,1,60,1:30,,,,Need
        """;

    [Fact]
    public void Every_rule_has_its_column_and_further_carers_come_after_the_rows()
    {
        (Problem problem, _, IReadOnlyList<string> warnings) = Import(Care, Team);

        Assert.Empty(warnings);
        (Operator ada, Operator ben) = (problem.Operators[0], problem.Operators[1]);
        Patient patient = problem.Patients[0];
        Assert.Equal((new Break { Minutes = 30, Window = new(690, 780), After = 300 }, 45), (ada.Break, ada.Overtime));
        Assert.Equal((null, 40, "hoist"), (ben.Break, ben.VisitCost, ben.Qualifications!.Single()));
        Assert.Null(problem.Operators[2].Qualifications);
        Assert.Equal((2, Continuity.Need), (patient.VisitsPerDay, patient.Continuity));
        Assert.Equal(["n1", "n2", "n3"], [.. patient.Prefers!, .. patient.Refuses!]);
        Assert.Equal(["hoist", "Insulin", "hoist"], patient.Needs.Select(need => need.Qualifications!.Single()));
        Assert.Equal(
            [
                new Need { Visits = 2, Minutes = 30 },
                new Need { Visits = 2, Minutes = 10, After = 0, Gap = new(60, 90) },
                new Need { Visits = 2, Minutes = 30, With = 0 },
            ],
            patient.Needs.Select(need => need with { Qualifications = null }));
    }

    [Theory]
    [InlineData("hoist,2,", "hoist,5,", "row 2, column G (carers)", "from 1 to 4")]
    [InlineData("hoist,2,", "hoist,4,", "row 2, column G (carers)", "more than 4 linked")]
    [InlineData(",1,60", ",2,60", "row 3, column H (after)", "earlier row")]
    [InlineData("60,1:30", "95,1:30", "row 3, column J (mostGap)", "Swap")]
    [InlineData("a,,,2", "a,,,3", "row 3, column D (visits)", "Make them equal")]
    [InlineData(",n3,", ",n9,", "row 2, column M (refuses)", "No operator has the id")]
    [InlineData("1:30,,", "1:30,3,", "row 3, column K (visitsPerDay)", "differs")]
    [InlineData("Need", "neeed", "row 3, column N (continuity)", "Did you mean \"need\"?")]
    [InlineData("11:30,13:00", "11:30,", "row 2, column G (Break to)", "latest start")]
    [InlineData("11:30,13:00", "13:30,13:00", "row 2, column G (Break to)", "before it starts")]
    [InlineData("30,11:30", ",11:30", "row 2, column E (Break (min))", "no length")]
    [InlineData(",40", ",$40", "row 3, column J (Cost per visit)", "no currency")]
    public void A_slip_is_named_by_its_cell(string passage, string slip, string place, string cause)
    {
        InputFault fault = Faults(() => Import(Care.Replace(passage, slip), Team.Replace(passage, slip)))[0];

        Assert.Equal(place, fault.Path);
        Assert.Contains(cause, fault.Message);
    }

    [Fact]
    public void A_table_without_the_columns_keeps_a_district_s_rules_or_is_refused()
    {
        var settings = new SheetSettings { Basis = Import(Care, Team).Problem };
        Problem Upload(params string[] files) =>
            SheetImport.Read([.. files.Select(one => File(one))], settings).Problem;

        Problem longer = Upload("id,visits,minutes\na,1,40\na,1,10");

        Assert.Equal(JsonOf(settings.Basis), JsonOf(Upload(Care, Team)));
        Assert.Equal(
            JsonOf(settings.Basis), JsonOf(Upload("id,visits\na,2\na,2", "id,capacity\nn1,420\nn2,240\nn3,240")));
        Assert.Equal((1, 40, 0), longer.Patients[0].Needs.Select(n => (n.Visits, n.Minutes, n.With)).Last());
        Assert.Equal(2, Upload("id,visits,carers\na,2,1\na,2,").Patients[0].Needs.Count);
        Assert.Contains("carers and after", Faults(() => Upload("id,visits\na,2")).Single().Message);
    }

    [Fact]
    public async Task The_district_s_sheet_gives_the_policy()
    {
        byte[] book = await WorkbookWriter.WriteAsync(new Page(
            "settings",
            [
                "Continuity", "Max carers", "Windows", "Overtime cost", "Level costs", "Serve", "Objective",
                "Waiting cost",
            ],
            [["none", 3, "Soft", 1.5, "0; 0,05; 0.1", "Visit", "fair", 0.5]]));

        Policy policy = SheetImport.Read([File(Care), File(Team), new("d", book)], Settings).Problem.Policy;

        Assert.Equal((Continuity.None, 3, WindowPolicy.Soft), (policy.Continuity, policy.MaxOperators, policy.Windows));
        Assert.Equal([1.5, 0, 0.05, 0.1], [policy.Costs.Overtime, .. policy.Costs.Levels!]);
        Assert.Equal((ServePolicy.Visit, Objective.Fair, 0.5), (policy.Serve, policy.Objective, policy.Costs.Waiting));
    }
}
